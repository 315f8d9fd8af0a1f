/** Consent to something that can do harm. `--yes` gives it on the command line. */
export interface ConfirmQuestion {
  kind: 'confirm';
  title: string;
  message: string;
  /** Shown as code: a statement or a command. */
  detail?: string;
  confirmLabel: string;
  danger?: boolean;
  /** The user must type this name, as in production mode. */
  typeToConfirm?: string;
  /** A safer way to go on, offered beside the other. Choosing it answers `'alternative'`. */
  alternativeLabel?: string;
  /** Says which flags answer it where there is no terminal. */
  flags?: string;
  /** `--yes` does not answer it. */
  beyondYes?: boolean;
}

/** A password, a passphrase, or an SSH server's own prompts. */
export interface SecretQuestion {
  kind: 'secret';
  title: string;
  message?: string;
  prompts: { label: string; echo?: boolean }[];
  /** Offer to keep the answer in the system's store. */
  offerSave?: boolean;
}

/** First contact with an SSH host. `--yes` never answers it. */
export interface HostKeyQuestion {
  kind: 'host-key';
  host: string;
  keyType: string;
  fingerprint: string;
}

export type Question = ConfirmQuestion | SecretQuestion | HostKeyQuestion;

export interface SecretAnswer {
  values: string[];
  save: boolean;
}

/** `null` and `false` mean that the user declined, or that nobody could be asked. */
export type AnswerTo<Q extends Question> = Q extends SecretQuestion
  ? SecretAnswer | null
  : Q extends { alternativeLabel: string | undefined }
    ? boolean | 'alternative'
    : boolean;

export type Ask = <Q extends Question>(question: Q) => Promise<AnswerTo<Q>>;

export function declined<Q extends Question>(question: Q): AnswerTo<Q> {
  return (question.kind === 'secret' ? null : false) as AnswerTo<Q>;
}
