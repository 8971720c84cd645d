// A text of a mapping's rule, into which the server puts claims as Python's `format` does.

/** What a placeholder can hold: one of these values, or with `undefined` anything. */
export type Values = string[] | undefined;

const PIECE = /(\{\{|\}\}|\{(?:[^{}]|\{[^{}]*\})*\})/;

/** LDAP and most databases ignore case, and some ignore accents and spaces. */
const fold = (text: string): string =>
  text
    .normalize("NFKD")
    .replace(/[\p{M}\s]/gu, "")
    .toLowerCase();
const escaped = (text: string): string => fold(text).replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

export class Template {
  private pattern?: RegExp;

  /** `texts` stand around the placeholders, so there is one more of them. */
  private constructor(
    readonly texts: string[],
    readonly placeholders: Values[],
  ) {}

  static readonly ANYTHING = new Template(["", ""], [undefined]);

  static literal(text: string): Template {
    return new Template([text], []);
  }

  /** `passed` has the values of `{0}`, `{1}` and so on. Any other placeholder, such as `{0[1]}`, can hold anything. */
  static parse(text: string, passed: Values[]): Template {
    const texts = [""];
    const placeholders: Values[] = [];
    for (const [index, piece] of text.split(PIECE).entries()) {
      if (index % 2 === 0) texts.push(texts.pop()! + piece);
      else if (piece === "{{" || piece === "}}") texts.push(texts.pop()! + piece[0]!);
      else {
        placeholders.push(/^\{\d+\}$/.test(piece) ? passed[Number(piece.slice(1, -1))] : undefined);
        texts.push("");
      }
    }
    return new Template(texts, placeholders);
  }

  /** Its text, if no claim changes that. */
  get fixed(): string | undefined {
    return this.placeholders.length === 0 ? this.texts[0] : undefined;
  }

  get isOnePlaceholder(): boolean {
    return this.placeholders.length === 1 && this.texts.join("") === "";
  }

  /** What the server has not said may fit. */
  fits(actual: string | undefined): boolean {
    this.pattern ??= new RegExp(`^${this.texts.map((text, at) => escaped(text) + this.patternAt(at)).join("")}$`, "s");
    return actual === undefined || this.pattern.test(fold(actual));
  }

  /** A claim with no value or with several is put in as a Python list. */
  private patternAt(index: number): string {
    if (index === this.placeholders.length) return "";
    const values = this.placeholders[index];
    return values ? `(?:${[...values.map(escaped), "\\[.*\\]"].join("|")})` : ".*";
  }
}
