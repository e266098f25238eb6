// Tables of text. A row that has a key can be chosen.
export default {
  props: { items: Array, hint: String },
  template: `
    <div>
      <section v-for="listing in items" class="card listing">
        <h3 v-if="listing.title">{{ listing.title }}</h3>
        <table v-if="listing.rows.length">
          <thead v-if="listing.headings.length">
            <tr>
              <th v-for="(heading, column) in listing.headings"
                  :class="{ words: listing.words.includes(column) }">{{ heading }}</th>
            </tr>
          </thead>
          <tbody>
            <tr v-for="(row, at) in listing.rows"
                :class="{ choosable: listing.keys[at] }"
                :title="listing.keys[at] && hint + ' ' + listing.keys[at]"
                :tabindex="listing.keys[at] && 0"
                @click="choose(listing.keys[at])"
                @keydown.enter="choose(listing.keys[at])">
              <td v-for="(cell, column) in row"
                  :class="{ words: listing.words.includes(column) }">{{ cell }}</td>
            </tr>
          </tbody>
        </table>
        <p v-if="listing.note" class="muted">{{ listing.note }}</p>
      </section>
    </div>`,
  methods: {
    choose(key) {
      if (key) this.$emit("choose", key);
    },
  },
};
