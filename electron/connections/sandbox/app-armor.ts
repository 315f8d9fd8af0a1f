import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';

function textOf(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** The name of the profile that confines this program. MariaDB's packages install one that is all comments. */
function confiningProfile(program: string, root: string): string | undefined {
  if (!textOf(join(root, 'sys/module/apparmor/parameters/enabled')).startsWith('Y')) return undefined;
  const profiles = join(root, 'etc/apparmor.d');
  return [program.slice(1).replaceAll('/', '.'), basename(program)].find((name) => {
    const opening = /^[^#\n]*\/[^#\n]*\{\s*$/m.exec(textOf(join(profiles, name)))?.[0];
    return opening && !/complain|unconfined/.test(opening) && !existsSync(join(profiles, 'disable', name));
  });
}

/** What to do where AppArmor keeps `program`, given by its real path, out of the sandbox's folder. */
export function appArmorHint(program: string, dir: string, root = '/'): string | undefined {
  const profile = confiningProfile(program, root);
  if (!profile) return undefined;
  // One rule covers the sandboxes of scratch databases too.
  const sandboxes = dir.replace(/[\\"*?[\]{}^]/g, '\\$&').replace(/\/sandbox(?:es\/[^/]+)?$/, '/sandbox{,es}');
  return [
    `AppArmor confines ${program} to the system's own database folders, which is the usual cause on Ubuntu.`,
    `To let it use the sandbox's, add the line "${sandboxes}/{,**}" rwk, (with its quotes and comma) to /etc/apparmor.d/local/${profile},`,
    `and run: sudo apparmor_parser -r /etc/apparmor.d/${profile}`,
  ].join(' ');
}
