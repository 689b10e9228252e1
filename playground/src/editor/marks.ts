// Defines the layers of marks on the text. Each is replaced whole, and moves with the edits until then.

import { type Extension, StateEffect, StateField, type Range as Marked } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";

export class Layer {
  readonly #replace = StateEffect.define<DecorationSet>();
  readonly extension: Extension;

  constructor({ outlastsEdits }: { outlastsEdits: boolean }) {
    this.extension = StateField.define<DecorationSet>({
      create: () => Decoration.none,
      update: (marks, { changes, effects }) => {
        const kept = outlastsEdits || changes.empty ? marks.map(changes) : Decoration.none;
        return effects.find((effect) => effect.is(this.#replace))?.value ?? kept;
      },
      provide: (field) => EditorView.decorations.from(field),
    });
  }

  show(view: EditorView, marks: Marked<Decoration>[]): void {
    view.dispatch({ effects: this.#replace.of(Decoration.set(marks)) });
  }
}

export const colours = new Layer({ outlastsEdits: true });
/** The piece that is lit in the panes. */
export const lit = new Layer({ outlastsEdits: false });
/** The line of a runtime error, or of a divergence. */
export const fault = new Layer({ outlastsEdits: false });
