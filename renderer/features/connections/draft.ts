import { AppError } from '@shared/base/error';
import { ProfileSettings, SshSettings } from '@shared/connections/profile';
import type { ProfileDraft, Secrets } from '@shared/contract/connections';
import { startupProblem } from '@shared/sql/startup-sql';

export type Section = 'general' | 'ssh' | 'tls' | 'advanced';

/** The dialog's fields. What is switched off keeps its text, in case it is switched on again. */
export interface Draft extends Omit<ProfileSettings, 'ssh' | 'port'> {
  port: number | null;
  bySocket: boolean;
  bySsh: boolean;
  ssh: SshSettings;
  secrets: Secrets;
}

export interface FieldsProps {
  draft: Draft;
  change(changes: Partial<Draft>): void;
}

export function draftOf(settings: ProfileSettings | null): Draft {
  const base = settings ?? ProfileSettings.parse({});
  const ssh = base.ssh ?? { ...SshSettings.parse({ host: 'none' }), host: '' };
  return { ...base, bySocket: base.socketPath !== '', bySsh: base.ssh !== null, ssh, secrets: {} };
}

function missing(section: Section, message: string): AppError {
  return new AppError('incomplete', message, { details: section });
}

/** Throws, with the section to show as `details`, if something is missing. */
export function toProfileDraft(draft: Draft): Pick<ProfileDraft, 'settings' | 'secrets'> {
  const { bySocket, bySsh, ssh, secrets, ...rest } = draft;
  if (bySocket && !rest.socketPath.trim()) throw missing('general', 'Give the path of the socket or pipe.');
  if (bySsh && !ssh.host.trim()) throw missing('ssh', 'Give the SSH host, or turn the tunnel off.');
  if (rest.cleartext && rest.tls.mode === 'off' && !bySsh)
    throw missing('tls', 'Cleartext login needs TLS or an SSH tunnel. Turn one of them on.');
  const problem = startupProblem(rest.startupSql ?? '', rest.readOnly);
  if (problem) throw missing('advanced', problem);
  const settings = {
    ...rest,
    startupSql: rest.startupSql?.trim() ? rest.startupSql : undefined,
    passwordCommand: rest.passwordCommand?.trim() || undefined,
    host: rest.host.trim() || '127.0.0.1',
    port: rest.port ?? 3306,
    user: rest.user.trim(),
    socketPath: bySocket ? rest.socketPath.trim() : '',
    ssh: bySsh ? { ...ssh, user: ssh.user.trim(), jump: ssh.jump.trim() } : null,
  };
  return { settings, secrets };
}
