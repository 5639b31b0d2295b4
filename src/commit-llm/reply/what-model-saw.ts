import type { Material } from '../message/gather-material.ts';

const ECHO_WORDS = 6;

const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

/** What the model was told about this change. The history's messages are left out, as they show only the style. */
export class ModelInput {
  /** The hint, the worktree's purpose, the branch's name and the messages being replaced. */
  private readonly background: string;
  private changeText: string | undefined;

  constructor(
    private readonly material: Material,
    private readonly instructions: string,
  ) {
    const { hint, purpose, branch, earlier } = material;
    this.background = [hint, ...Object.values(purpose), branch, ...earlier].join('\n').toLowerCase();
  }

  /** Whether the text occurs in the change or its background, in any letter case. */
  mentions(text: string): boolean {
    const wanted = text.trim().toLowerCase();
    return this.background.includes(wanted) || this.change.includes(wanted);
  }

  isLineOfPatch(text: string): boolean {
    return /^[-+].*\w/.test(text) && this.material.files.some(({ lines }) => lines.includes(text));
  }

  /** Whether `text` starts with a run of the prompt's own words, which a small model repeats in place of an answer. */
  echoesInstructions(text: string): boolean {
    const start = wordsOf(text).slice(0, ECHO_WORDS);
    const isIn = (source: string): boolean => wordsOf(source).join(' ').includes(start.join(' '));
    return start.length === ECHO_WORDS && isIn(this.instructions) && !isIn(this.background) && !isIn(this.change);
  }

  /** Any number in the background may be an issue's. In the diff, the number must be written as a reference. */
  citesIssue(number: string): boolean {
    const cited = new RegExp(String.raw`(#|[a-z]-|(issues?|pull|bug)[/ _]?)${number}(?!\d)`);
    return this.background.split(/\D+/).includes(number) || cited.test(this.change);
  }

  private get change(): string {
    this.changeText ??= this.material.files
      .flatMap(({ path, lines }) => [path, ...lines])
      .join('\n')
      .toLowerCase();
    return this.changeText;
  }
}
