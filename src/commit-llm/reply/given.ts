import type { Material } from '../message/material.ts';

/** What the model was told about this change. Past messages are no part of it: they show style only. */
export class Given {
  /** The hint, the worktree's purpose, the branch's name and the messages being replaced. */
  private readonly background: string;
  private changeText: string | undefined;

  constructor(private readonly material: Material) {
    const { hint, purpose, branch, earlier } = material;
    this.background = [hint, ...Object.values(purpose), branch, ...earlier].join('\n').toLowerCase();
  }

  /** Text that would otherwise be a model's slip is content if the change itself is about it. */
  mentions(text: string): boolean {
    const wanted = text.trim().toLowerCase();
    return this.background.includes(wanted) || this.change.includes(wanted);
  }

  /** Any number in the background may be an issue's. In a diff, it has to be written as one. */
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
