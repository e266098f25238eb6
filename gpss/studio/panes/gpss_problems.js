// Errors, warnings and findings. One that has a line can be chosen.
export default {
  props: { items: Array },
  template: `
    <div v-show="items.length">
      <div v-for="problem in items" class="problem"
           :class="[problem.severity, { choosable: problem.line }]"
           :title="problem.code && 'More: gpss explain ' + problem.code"
           @click="problem.line && $emit('choose', problem)">
        <p class="message">
          <span v-if="problem.line" class="place">Line {{ problem.line }}</span>
          <component v-for="(part, at) in parts(problem.message)" :is="at % 2 ? 'code' : 'span'"
            >{{ at ? part : part.charAt(0).toUpperCase() + part.slice(1) }}</component>
        </p>
        <p v-if="problem.advice" class="advice">
          <component v-for="(part, at) in parts(problem.advice)" :is="at % 2 ? 'code' : 'span'"
            >{{ part }}</component>
        </p>
      </div>
    </div>`,
  methods: {
    // Messages put what the model says between backticks.
    parts: (text) => text.split("`"),
  },
};
