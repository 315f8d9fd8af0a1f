import type { App } from '../../connections/app';

/** What a command is given. */
export interface Cli {
  /** The services, made on first use and shut down when the command ends. */
  app(): Promise<App>;
  /** Writes results to standard output, as they are: add your own line ends. */
  out(text: string): void;
  /** Writes one line of progress or warning to standard error. */
  warn(text: string): void;
  /** 1 means "differences found". A thrown error gives 2. */
  setExitCode(code: 0 | 1 | 2): void;
  /** Aborted by Ctrl+C, by SIGTERM, or when standard output is closed. */
  signal: AbortSignal;
}
