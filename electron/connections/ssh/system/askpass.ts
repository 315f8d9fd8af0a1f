import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { constants } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { stageError } from '../../transport';

export interface Prompt {
  text: string;
  /** ssh's own word: `confirm` wants a yes, and `none` only tells something. */
  kind: string;
  /** The process that asks, where that is known. A jump host has an ssh of its own. */
  askerPid: number | null;
}

/** Null declines. */
export type Answerer = (prompt: Prompt) => Promise<string | null>;

/** The program that ssh runs for each prompt. It hands the prompt to us, and gets the answer through a pipe. */
export interface Askpass {
  env: NodeJS.ProcessEnv;
  /** Whether this line of ssh's standard error was a prompt. */
  takes(line: string): boolean;
  close(): void;
}

/** The packaged app cannot run as Node, so this is a shell script. `read` and `printf` start no process. */
const SCRIPT = `#!/bin/sh
pipe="\${0%/*}/$$"
mkfifo -m 600 "$pipe" && exec 3<>"$pipe" || exit 1
text=$(printf %s "$1" | od -An -v -tx1 | tr -d ' \\n')
printf '\\n%s\\n' "$TABLESMITH_ASKPASS $$ $PPID $SSH_ASKPASS_PROMPT $text" >&2
IFS= read -r reply <&3
case $reply in +*) printf '%s\\n' "\${reply#+}" ;; *) exit 1 ;; esac
`;

/** A batch file would not do: cmd.exe would act on what a server puts in its prompt. */
const WINDOWS_SOURCE = `using System; using System.IO; using System.IO.Pipes; using System.Text;
class Askpass {
  static int Main(string[] args) {
    var pipe = new NamedPipeClientStream(Environment.GetEnvironmentVariable("TABLESMITH_ASKPASS_PIPE"));
    pipe.Connect(10000);
    var text = BitConverter.ToString(Encoding.UTF8.GetBytes(String.Join(" ", args))).Replace("-", "");
    var request = Encoding.UTF8.GetBytes(Environment.GetEnvironmentVariable("TABLESMITH_ASKPASS") + " 0 0 "
      + Environment.GetEnvironmentVariable("SSH_ASKPASS_PROMPT") + " " + text + "\\n");
    pipe.Write(request, 0, request.Length);
    var reply = new StreamReader(pipe).ReadLine();
    if (String.IsNullOrEmpty(reply) || reply[0] != '+') return 1;
    var answer = Encoding.UTF8.GetBytes(reply.Substring(1) + "\\n");
    Console.OpenStandardOutput().Write(answer, 0, answer.Length);
    return 0;
  }
}`;

/** The mark is random, so that a server's banner cannot pose as a prompt. */
function readRequest(line: string, mark: string): { pid: string; prompt: Prompt } | undefined {
  const [, said, pid = '', parent, kind = '', hex = ''] = /^(\S+) (\d+) (\d+) (\w*) (\w*)$/.exec(line) ?? [];
  if (said !== mark) return undefined;
  return { pid, prompt: { text: Buffer.from(hex, 'hex').toString(), kind, askerPid: Number(parent) || null } };
}

function replyLine(answer: string | null): string {
  return answer === null ? '-\n' : `+${answer.split(/[\r\n]/)[0]}\n`;
}

export async function scriptAskpass(folder: string, answer: Answerer): Promise<Askpass> {
  const mark = randomUUID();
  const program = join(folder, 'askpass');
  await writeFile(program, SCRIPT, { mode: 0o700 });
  // Nothing is created, so the answer can reach only the pipe, never a file.
  const flag = constants.O_WRONLY | constants.O_NONBLOCK;
  return {
    env: { SSH_ASKPASS: program, TABLESMITH_ASKPASS: mark },
    takes(line): boolean {
      const request = readRequest(line, mark);
      if (!request) return false;
      answer(request.prompt)
        .then((value) => writeFile(join(folder, request.pid), replyLine(value), { flag }))
        // ssh has stopped waiting.
        .catch(() => undefined);
      return true;
    },
    close: () => undefined,
  };
}

/** Built with the C# compiler that is part of Windows. */
export async function windowsAskpass(folder: string, answer: Answerer): Promise<Askpass> {
  const compiler = join(process.env.SystemRoot ?? 'C:\\Windows', 'Microsoft.NET', 'Framework', 'v4.0.30319', 'csc.exe');
  await writeFile(join(folder, 'askpass.cs'), WINDOWS_SOURCE);
  const args = ['/nologo', '/out:askpass.exe', 'askpass.cs'];
  await promisify(execFile)(compiler, args, { cwd: folder, windowsHide: true }).catch(() => {
    const message = `The helper for ssh's prompts could not be built with ${compiler}.`;
    throw stageError('ssh', 'no-ssh-program', message, "Allow that program to run, or use Tablesmith's own SSH.");
  });
  const mark = randomUUID();
  const pipe = `tablesmith-${randomUUID()}`;
  const server = createServer((socket) => {
    const lines = createInterface({ input: socket }).on('error', () => undefined);
    lines.once('line', async (line) => {
      const request = readRequest(line, mark);
      socket.on('error', () => undefined).end(replyLine(request ? await answer(request.prompt) : null));
    });
  });
  await once(server.listen(`\\\\.\\pipe\\${pipe}`), 'listening');
  return {
    env: { SSH_ASKPASS: join(folder, 'askpass.exe'), TABLESMITH_ASKPASS: mark, TABLESMITH_ASKPASS_PIPE: pipe },
    takes: () => false,
    close: () => void server.close(),
  };
}
