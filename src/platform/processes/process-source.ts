/** A live process. A stopped process is alive; a zombie is not. */
export interface ProcessFacts {
  pid: number;
  parent: number;
  /** The id of the session, or of the process group where the system does not report sessions. */
  session: number;
  /** The program's file name, which the system may have shortened. */
  name: string;
  /**
   * The start time, which differs between two processes that had the same id. Locks store this text, so its form
   * cannot change.
   */
  started: string;
  /** The process's processor time. On Linux, the time of the children that it has waited for is included. */
  cpuSeconds: number;
}

export interface WorkingDirectory {
  pid: number;
  name: string;
  cwd: string;
}

/** How one kind of operating system answers questions about processes. */
export interface ProcessSource {
  /** Linux's PID namespace, or empty. An id from another namespace, such as a container's, means nothing here. */
  namespace(): string;
  find(pid: number): ProcessFacts | undefined;
  all(): ProcessFacts[];
  /** The arguments, with a space between them. Empty if the process has ended. */
  commandLine(pid: number): string;
  /** Whether the process was started with this `NAME=value`, which must hold no space. */
  startedWith(pid: number, variable: string): boolean;
  /** Covers the processes that this user may inspect. Undefined if the system does not say. */
  workingDirectories(): WorkingDirectory[] | undefined;
}
