import type { Directive } from './config-file';
import { matchesPatterns } from './patterns';

export interface HostConfig {
  /** The first value of each keyword wins, as in OpenSSH. */
  settings: Map<string, Directive>;
  identityFiles: string[];
  /** Match lines that we cannot evaluate, and whose blocks would have changed how we connect. */
  undecided: Set<Directive>;
}

const ROUTING = new Set(['hostname', 'port', 'user', 'proxyjump', 'proxycommand', 'identityfile', 'identityagent']);
const RIVALS: Record<string, string> = { proxyjump: 'proxycommand', proxycommand: 'proxyjump' };

/** What the config says about one alias. `user` is the one given outside the config, or empty. */
export function lookUpHost(config: readonly Directive[], alias: string, user: string, localUser: string): HostConfig {
  const result: HostConfig = { settings: new Map(), identityFiles: [], undecided: new Set() };
  const hostName = (): string => result.settings.get('hostname')?.args[0]?.replaceAll('%h', alias) ?? alias;
  let finalPass = false;
  let wantsFinalPass = false;

  function criterionHolds(name: string, args: string[]): boolean | undefined {
    if (name === 'all') return true;
    if (name === 'final' || name === 'canonical') {
      wantsFinalPass ||= name === 'final';
      return finalPass;
    }
    const patterns = args.shift() ?? '';
    if (name === 'host' || name === 'originalhost') {
      return matchesPatterns(patterns.toLowerCase().split(','), (name === 'host' ? hostName() : alias).toLowerCase());
    }
    const remoteUser = user || result.settings.get('user')?.args[0] || localUser;
    if (name !== 'user' && name !== 'localuser') return undefined;
    return matchesPatterns(patterns.split(','), name === 'user' ? remoteUser : localUser);
  }

  function matchHolds(directive: Directive): boolean | Directive {
    const args = [...directive.args];
    const verdicts: (boolean | undefined)[] = [];
    for (let word = args.shift(); word !== undefined; word = args.shift()) {
      const holds = criterionHolds(word.replace(/^!/, '').toLowerCase(), args);
      verdicts.push(holds === undefined ? undefined : holds !== word.startsWith('!'));
    }
    return verdicts.includes(false) ? false : verdicts.includes(undefined) ? directive : true;
  }

  function apply(directives: readonly Directive[]): void {
    let active: boolean | Directive = true;
    for (const directive of directives) {
      const { keyword, args } = directive;
      if (keyword === 'host') active = matchesPatterns(args, finalPass ? hostName() : alias);
      else if (keyword === 'match') active = matchHolds(directive);
      else if (active !== true) {
        if (active && ROUTING.has(keyword) && !result.settings.has(keyword)) result.undecided.add(active);
      } else if (keyword === 'include') directive.included.forEach(apply);
      else if (keyword === 'identityfile') result.identityFiles = [...new Set([...result.identityFiles, ...args])];
      else if (!result.settings.has(keyword) && !result.settings.has(RIVALS[keyword] ?? '')) {
        result.settings.set(keyword, directive);
      }
    }
  }

  apply(config);
  finalPass = wantsFinalPass;
  if (finalPass) apply(config);
  return result;
}
