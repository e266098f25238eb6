// The editor: NiceGUI's CodeMirror, with the server's colours and problems, and a gutter of stops.
import * as CM from "nicegui-codemirror";

// Ranges that move with the text as it is edited, until `effect` replaces them.
function movingRanges(provide) {
  const effect = CM.StateEffect.define();
  const field = CM.StateField.define({
    create: () => CM.RangeSet.empty,
    update(ranges, transaction) {
      const given = transaction.effects.find((each) => each.is(effect));
      return given ? CM.RangeSet.of(given.value, true) : ranges.map(transaction.changes);
    },
    provide,
  });
  return { effect, field };
}

// A stop or a count, in the gutter beside a line.
class Marker extends CM.GutterMarker {
  constructor(text, kind) {
    super();
    Object.assign(this, { text, kind });
  }
  eq(other) {
    return this.text === other.text && this.kind === other.kind;
  }
  toDOM() {
    return Object.assign(document.createElement("span"), {
      textContent: this.text,
      className: this.kind,
    });
  }
}

const COLUMN_WIDTH = 10; // of the labels, the verbs and the operands
const TAB_SIZE = 8;

const asDecorations = (field) => CM.EditorView.decorations.from(field);
const marks = movingRanges(asDecorations);
const activeLine = movingRanges(asDecorations);
const stops = movingRanges();
const counts = movingRanges();

// A column's place in the text. The server counts characters, and JavaScript units of UTF-16.
function position(line, column) {
  return line.from + [...line.text].slice(0, column).join("").length;
}

// The ranges that underline a problem. One that has no width gets the whole line.
function underline(line, problem) {
  let [from, to] = [position(line, problem.start), position(line, problem.end)];
  if (from === to) [from, to] = [line.from, line.to];
  const title = `${problem.message}\n${problem.advice}`.trim();
  const mark = CM.Decoration.mark({ class: `is-${problem.severity}`, attributes: { title } });
  return from < to ? [mark.range(from, to)] : [];
}

export default {
  template: "<div></div>",
  mounted() {
    this.view = new CM.EditorView({ parent: this.$el });
    this.edition = null;
    document.addEventListener("keydown", this.onKey, true);
    this.$emit("ready");
  },
  beforeUnmount() {
    document.removeEventListener("keydown", this.onKey, true);
    this.view.destroy();
  },
  methods: {
    // Show another text. `revision` counts the edits since, so that late news can be told apart.
    load(edition, text) {
      Object.assign(this, { edition, revision: 0 });
      const onStop = { mousedown: (_, line) => this.toggleStop(line) };
      const extensions = [
        CM.gutter({
          class: "stop-gutter",
          markers: (view) => view.state.field(stops.field),
          renderEmptyElements: true,
          domEventHandlers: onStop,
        }),
        CM.lineNumbers({ domEventHandlers: onStop }),
        CM.gutter({ class: "count-gutter", markers: (view) => view.state.field(counts.field) }),
        CM.Prec.high(CM.keymap.of([{ key: "Tab", run: this.tab }])),
        CM.basicSetup,
        CM.EditorState.tabSize.of(TAB_SIZE),
        CM.EditorView.contentAttributes.of({ "aria-label": "The model's text" }),
        CM.placeholder("Type a model here, or press Open for an example."),
        [marks, activeLine, stops, counts].map((each) => each.field),
        CM.EditorView.updateListener.of(this.onUpdate),
      ];
      this.view.setState(CM.EditorState.create({ doc: text, extensions }));
    },
    // Go on to the next of the columns in which labels, verbs and operands stand.
    tab(view) {
      const { from, empty } = view.state.selection.main;
      if (!empty) return CM.indentMore(view);
      const before = view.state.sliceDoc(view.state.doc.lineAt(from).from, from);
      const column = CM.countColumn(before, TAB_SIZE);
      view.dispatch(view.state.replaceSelection(" ".repeat(COLUMN_WIDTH - (column % COLUMN_WIDTH))));
      return true;
    },
    onKey(event) {
      const shortcuts = event.ctrlKey || event.metaKey ? { s: "save", Enter: "run" } : { F10: "step" };
      if (Object.hasOwn(shortcuts, event.key)) {
        event.preventDefault();
        event.stopPropagation();
        this.$emit("shortcut", shortcuts[event.key]);
      }
    },
    // Tell the server of each edit, with the lines to which the stops have moved, and of the cursor.
    onUpdate({ docChanged, selectionSet, state }) {
      if (docChanged) {
        this.revision += 1;
        const stopLines = new Set();
        for (const at = state.field(stops.field).iter(); at.value; at.next()) {
          stopLines.add(state.doc.lineAt(at.from).number);
        }
        const { edition, revision } = this;
        this.$emit("edit", { edition, revision, text: state.doc.toString(), stops: [...stopLines] });
      }
      if (docChanged || selectionSet) {
        const line = state.doc.lineAt(state.selection.main.head);
        this.$emit("cursor", { line: line.number, text: line.text });
      }
    },
    // Ask for the next frame of a run. A tab that is out of sight draws nothing, and so never asks.
    tellWhenDrawn() {
      requestAnimationFrame(() => this.$emit("drawn"));
    },
    toggleStop(block) {
      this.$emit("stop", this.view.state.doc.lineAt(block.from).number);
      return true;
    },
    // Replace some ranges, unless the text has changed since the server worked them out.
    // `rangesOf` gives the ranges for an item and its line.
    put(ranges, revision, items, rangesOf) {
      if (revision !== this.revision) return;
      const doc = this.view.state.doc;
      const placed = items.filter((item) => item.line >= 1 && item.line <= doc.lines);
      const value = placed.flatMap((item) => rangesOf(doc.line(item.line), item));
      this.view.dispatch({ effects: ranges.effect.of(value) });
    },
    showMarks(revision, items) {
      this.put(marks, revision, items, (line, item) => {
        if (item.severity) return underline(line, item);
        const [from, to] = [position(line, item.start), position(line, item.end)];
        return from < to ? [CM.Decoration.mark({ class: `is-${item.name}` }).range(from, to)] : [];
      });
    },
    showStops(revision, items) {
      this.put(stops, revision, items, (line) => [new Marker("", "stop").range(line.from)]);
    },
    showCounts(revision, items) {
      this.put(counts, revision, items, (line, item) => [
        new Marker(item.text, item.kind).range(line.from),
      ]);
    },
    showActive(revision, items) {
      this.put(activeLine, revision, items, (line) => [
        CM.Decoration.line({ class: "is-active" }).range(line.from),
      ]);
    },
    // Scroll to a line, unless it is 0. With a column, the cursor goes there too.
    reveal(number, column) {
      if (!number) return;
      const doc = this.view.state.doc;
      const anchor = position(doc.line(Math.min(number, doc.lines)), column ?? 0);
      const effects = CM.EditorView.scrollIntoView(anchor, { y: "nearest", yMargin: 80 });
      this.view.dispatch(column === null ? { effects } : { effects, selection: { anchor } });
      if (column !== null) this.view.focus();
    },
  },
};
