// The block diagram. It is drawn once, and then only its counts and its marks change.
export default {
  template: `<div @click="onClick"></div>`,
  methods: {
    draw(svg) {
      this.$el.setHTML(svg); // which NiceGUI makes pass through DOMPurify
    },
    blocks() {
      return this.$el.querySelectorAll("g.block");
    },
    // `counts` has the texts and the kind of each block, in order. It is empty if there is no run.
    showCounts(counts) {
      for (const block of this.blocks()) {
        const [entries, held, kind] = counts[block.dataset.block - 1] ?? ["", "", ""];
        for (const [name, text] of Object.entries({ entries, held })) {
          const element = block.querySelector(`text.${name}`);
          if (element && element.textContent !== text) element.textContent = text;
        }
        if (block.dataset.kind !== kind) block.dataset.kind = kind;
      }
    },
    // Give a class to the blocks whose `block` or `line` is among some numbers.
    mark(name, key, numbers, scrolls) {
      for (const block of this.blocks()) {
        const isMarked = block.classList.toggle(name, numbers.includes(Number(block.dataset[key])));
        if (isMarked && scrolls) block.scrollIntoView({ block: "nearest", inline: "nearest" });
      }
    },
    reveal(selector) {
      this.$el.querySelector(selector)?.scrollIntoView({ block: "center" });
    },
    onClick(event) {
      const link = event.target.closest("a");
      if (link) {
        event.preventDefault();
        this.reveal(link.getAttribute("href"));
        return;
      }
      const block = event.target.closest("g.block");
      if (block) {
        const is_held = event.target.matches("text.held");
        this.$emit("pick", { block: +block.dataset.block, line: +block.dataset.line, is_held });
      }
    },
  },
};
