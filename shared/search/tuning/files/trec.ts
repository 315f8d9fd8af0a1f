import { excerpt } from '../../../transfer/source-row';
import { queryAsText, type RatedQuery } from '../ratings';
import { badRatings, filledLines, type Judgement, readGrades } from './judgement';

/** `topic iteration document grade`. Older collections leave out the iteration. */
const QREL = /^([^\s,;"]+)\s+(?:[^\s,;"]+\s+)?(\S+)\s+(-?\d+(?:\.\d+)?)$/;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

export interface Topic {
  topic: string;
  text: string;
}

/** A table's title may look like one such line, but its header then does not. */
export function isQrels(text: string): boolean {
  const opening = filledLines(text).slice(0, 2);
  return opening.length > 0 && opening.every(({ line }) => QREL.test(line));
}

export function readQrels(text: string): Judgement[] {
  const lines = filledLines(text);
  const width = (line = ''): number => line.split(/\s+/).length;
  // CISI and CACM list the relevant rows, each followed by two zeros.
  const listsPairs =
    lines.every(({ line }) => /\s0\s+0(?:\.0+)?$/.test(line)) && /^\S+\s+0*[1-9]/.test(lines[0]?.line ?? '');
  const usual = width(lines[0]?.line);
  return lines.map(({ line, place }) => {
    const [, topic, id, grade] = listsPairs ? ['', ...line.split(/\s+/, 2), '1'] : (QREL.exec(line) ?? []);
    if (id !== undefined && width(line) === usual) return { topic, id, grades: readGrades([grade], place), place };
    throw badRatings(
      `${excerpt(line)} on ${place} is not a line of qrels.`,
      'Each line is a topic, a 0, a row’s id and a rating, parted by spaces.',
    );
  });
}

function unescaped(markup: string): string {
  return markup.replace(/&(?:(amp|lt|gt|quot|apos)|#(\d{1,6}));/g, (_, name, code) =>
    name ? (ENTITIES[name] ?? '') : String.fromCodePoint(Number(code)),
  );
}

/** The classic form closes none of its tags but `<top>`, and labels their text. The later one is XML. */
function markedUpTopics(text: string): Partial<Topic>[] {
  return text
    .split(/(?=<top(?:ic)?[\s>])/i)
    .filter((block) => /^<top(?:ic)?[\s>]/i.test(block))
    .map((block) => {
      const field = (tag: string, label: string): string =>
        unescaped(new RegExp(`<${tag}>\\s*(?:${label}:)?([^<]*)`, 'i').exec(block)?.[1] ?? '').trim();
      return {
        topic: /^<[^>]*\b(?:number|id)=["']([^"']+)/i.exec(block)?.[1] ?? field('num', 'Number'),
        text: field('title', 'Topic') || field('query', 'Query') || field('desc', 'Description'),
      };
    });
}

/** SMART's form, in which Cranfield and its contemporaries come: `.I 1`, then the text under `.W`. */
function smartTopics(text: string): Partial<Topic>[] {
  return text
    .split(/^\.I\s+/m)
    .slice(1)
    .map((block) => ({
      topic: /^\S+/.exec(block)?.[0],
      text: block.split(/^\.W\s*$/m)[1]?.split(/^\.[A-Z]\s*$/m)[0],
    }));
}

/** A JSON object, or a number and then the text. */
function topicOnLine(line: string): Partial<Topic> {
  if (!line.startsWith('{')) {
    const [, topic, text] = /^([^\s:,;]+)[\s:,;]+(.*)$/s.exec(line) ?? [];
    return { topic, text };
  }
  try {
    const { _id, id = _id, query_id = id, query, text = query } = JSON.parse(line);
    return { topic: query_id === undefined ? '' : String(query_id), text: typeof text === 'string' ? text : '' };
  } catch {
    return {};
  }
}

export function readTopics(file: string): Topic[] {
  const text = file.replace(/\r\n?/g, '\n');
  const blocks = /^\.I\s/m.test(text) ? smartTopics(text) : markedUpTopics(text);
  const found =
    blocks.length > 0
      ? blocks.map((block, at) => ({ ...block, place: `topic ${at + 1}` }))
      : filledLines(text).map(({ line, place }) => ({ ...topicOnLine(line), place }));
  // Quotes around every query are a spreadsheet's, and make no phrases.
  const quoted = blocks.length === 0 && found.every(({ text = '' }) => /^".*"$/s.test(text));
  const bare = (cell: string): string => (quoted ? cell.replace(/^"(.*)"$/s, '$1').replaceAll('""', '"') : cell);
  return found.map(({ topic, text, place }) => {
    if (topic && text?.trim()) return { topic: bare(topic), text: bare(text).trim().replace(/\s+/g, ' ') };
    throw badRatings(
      `In the topics, ${place} lacks a number or a text.`,
      'Give <top> blocks with <num> and <title>, or on each line a number, a tab and the query.',
    );
  });
}

/** Topic 051 of the early topics is 51 in their qrels. */
export function topicKey(topic: string): string {
  return topic.replace(/^0+(?=\d+$)/, '');
}

/** Each query keeps the topic that it came with, where that is still its own, and the rest are numbered. */
function topicsOf(rated: RatedQuery[]): string[] {
  const taken = new Set<string>();
  const claim = (topic: string): boolean => !taken.has(topicKey(topic)) && !!taken.add(topicKey(topic));
  let next = 1;
  return rated
    .map(({ topic }) => (topic && /^[\w.-]+$/.test(topic) && claim(topic) ? topic : undefined))
    .map((topic) => {
      if (topic) return topic;
      while (!claim(String(next))) next++;
      return String(next);
    });
}

export function writeTrec(rated: RatedQuery[]): { qrels: string; topics: string } {
  const spaced = rated.flatMap(({ ratings }) => ratings).find(([id]) => !/^\S+$/.test(id));
  if (spaced) {
    throw badRatings(`The id ${excerpt(spaced[0])} has a space, which qrels cannot hold.`, 'Export as CSV instead.');
  }
  const topics = topicsOf(rated);
  const escaped = (text: string): string =>
    text
      .replaceAll('&', '&amp;')
      .replaceAll('<', '&lt;')
      .replace(/^(topic):/i, '$1&#58;');
  return {
    qrels: rated.flatMap(({ ratings }, at) => ratings.map((pair) => `${topics[at]} 0 ${pair.join(' ')}\n`)).join(''),
    topics: rated
      .map(({ query }, at) => `<top>\n<num> Number: ${topics[at]}\n<title> ${escaped(queryAsText(query))}\n</top>\n`)
      .join('\n'),
  };
}
