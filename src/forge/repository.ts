/** The repository on a forge that pull requests are made to. */
export interface ForgeRepository {
  /** The server, as gh or glab names it. */
  host: string;
  /** Whether the server is public, or the user has logged in to the server or named it in a variable. */
  isKnownServer: boolean;
  /**
   * The repository's path as a remote spells it. That may be a name from before a transfer, or begin with the prefix
   * under which the server is installed, such as `gitlab/`.
   */
  path: string;
  ssh: boolean;
  /** A remote's name, or the address of a default repository that has no remote. */
  remote: string;
}

/** Forges ignore case in the paths of repositories and owners. */
export function sameForgePath(a: string | undefined, b: string | undefined): boolean {
  return a !== undefined && a.toLowerCase() === b?.toLowerCase();
}

/** The user or the top group that a repository belongs to. */
export function ownerInPath(path: string): string {
  return path.replace(/\/.*/, '');
}
