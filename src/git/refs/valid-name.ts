/** The rules of `git check-ref-format --branch`, without its expansion of `@{-1}`. */
export function isValidBranchName(name: string): boolean {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: git forbids them in names
  const forbidden = /^$|^[-/]|^(@|HEAD)$|[\x00-\x20\x7f~^:?*[\\]|\.\.|@\{|\/\/|(^|\/)\.|\.lock(\/|$)|[./]$/;
  return !forbidden.test(name);
}
