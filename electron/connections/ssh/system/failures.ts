import type { AppError } from '@shared/base/error';
import type { Stage } from '@shared/contract/connections';
import { stageError } from '../../transport';

const TRY_BY_HAND = 'Try "ssh -v" to the same host in a terminal.';

/** The first that matches a line explains the failure. The code decides whether reconnecting goes on. */
const CAUSES: [pattern: RegExp, code: string, hint: string, stage?: Stage][] = [
  [/was revoked|revoked by file|REVOKED HOST KEY/, 'host-key-revoked', 'Ask its administrator to replace the key.'],
  [
    /^Offending \S+ key in|REMOTE HOST IDENTIFICATION HAS CHANGED/,
    'host-key-changed',
    'The host key has changed, so someone may be intercepting the connection. If the administrator confirms the new key, delete that line and connect again.',
  ],
  [/host key is known for|^Host key verification failed/, 'host-key-unknown', 'Add the key to your known_hosts file.'],
  [
    /Bad configuration option|line \d+: |^Bad owner or permissions|^Can't open user config/,
    'bad-ssh-config',
    'Correct your ssh config.',
  ],
  [
    /^exec\(.*askpass\)/,
    'ssh-unanswered',
    'ssh could not show its prompt. Set TMPDIR to a folder from which programs may run.',
  ],
  [
    /Permission denied \(|Too many authentication failures/,
    'ssh-refused',
    'Check the SSH user and the key. A certificate or a Kerberos ticket may have expired.',
  ],
  [/Could not resolve hostname/, 'unknown-host', 'Check the spelling, and whether this name needs a VPN.', 'name'],
  [/connect to host .*Connection refused/, 'connection-refused', 'Check that the SSH server is running on that port.'],
  [/connect to host /, 'unreachable', 'Check the network, the VPN and any firewall between you and that host.'],
  [/^Unable to negotiate/, 'ssh-incompatible', TRY_BY_HAND],
];

/** What ssh says about a key that it then does without. */
const KEY_TROUBLE = /^Load key |^no such identity|^sign_and_send_pubkey: |^Certificate invalid/;
const CHATTER = /^(?:debug\d: |OpenSSH_|Authenticated to|Transferred: |Bytes per second|Warning: Permanently|\s*$)/;

export function isComplaint(line: string): boolean {
  return !CHATTER.test(line);
}

/** Why ssh ended, in its own words. */
export function explainExit(host: string, complaints: readonly string[], lockedKey?: string): AppError {
  const failed = (code: string, hint: string, said: readonly string[], stage: Stage = 'ssh'): AppError => {
    const words = said.map((line) => line.replace(/^ssh: /, '').replace(/\.?\s*$/, '.')).join(' ');
    return stageError(stage, code, `ssh could not connect to ${host}. ${words}`.trim(), hint);
  };
  for (const [pattern, code, hint, stage] of CAUSES) {
    const line = complaints.findLast((said) => pattern.test(said));
    if (!line) continue;
    if (code !== 'ssh-refused') return failed(code, hint, [line], stage);
    const locked = lockedKey ? [`No passphrase was given for ${lockedKey}`] : [];
    return failed(code, hint, [line, ...new Set(complaints.filter((said) => KEY_TROUBLE.test(said))), ...locked]);
  }
  return failed('ssh-failed', TRY_BY_HAND, complaints.slice(-3));
}
