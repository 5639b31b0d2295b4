const LONG_LIVED =
  /^(main|master|trunk|dev|develop|development|next|stable|staging|production|gh-pages|releases?([/-].*)?)$/;

/** Whether the name is one that teams give to a branch that outlives its merges. */
export function isLongLived(branch: string): boolean {
  return LONG_LIVED.test(branch);
}
