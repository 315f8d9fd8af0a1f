import { streamTextFile, TextStream } from '../../core/text-file';

/** A script from a file or standard input. As in the `mariadb` client, Windows line ends are read as LF. */
export async function* scriptFrom(
  path: string | undefined,
  encoding: string | undefined,
  warn: (text: string) => void,
): AsyncGenerator<string> {
  const stream =
    path === undefined
      ? new TextStream(process.stdin, { encoding, name: 'the input' })
      : streamTextFile(path, { encoding });
  let held = '';
  let warned = false;
  for await (const chunk of stream) {
    if (stream.format.guessed && !warned) {
      warn(`The script is not Unicode, so it is read as ${stream.format.encoding}. Name another with --encoding.`);
      warned = true;
    }
    const text = held + chunk;
    held = text.endsWith('\r') ? '\r' : '';
    const whole = held ? text.slice(0, -1) : text;
    yield whole.replace(stream.format.lineEnd === '\r' ? /\r\n?/g : /\r\n/g, '\n');
  }
  yield held;
}
