import { CI3_STYLE, PhpEntries, phpString, upperFirst } from '../php';
import { CI3_GUARD, docBlock, method, phpClass, phpFile, property } from './php-class';
import {
  identifierWords,
  keyLimit,
  type ModelContext,
  type ModelFile,
  type Subject,
  soleKey,
  writableColumns,
} from './subject';

export function ci3ModelName(words: readonly string[]): string {
  return `${upperFirst(words.join('_'))}_model`;
}

function keyMethods({ key }: Subject): string[][] {
  const variables = key.map((name, at) => {
    const word = identifierWords(name).join('_');
    const usable = /^[a-z]\w*$/.test(word) && !['this', 'data'].includes(word);
    const repeated = key.some((other) => other !== name && identifierWords(other).join('_') === word);
    return usable && !repeated ? `$${word}` : `$key${at + 1}`;
  });
  const parameters = variables.join(', ');
  const where = `array(${key.map((name, at) => `${phpString(name)} => ${variables[at]}`).join(', ')})`;
  return [
    method(
      `public function find(${parameters})`,
      [`return $this->db->get_where($this->table, ${where})->row();`],
      CI3_STYLE,
    ),
    method(
      `public function update(${parameters}, array $data)`,
      [`return $this->db->update($this->table, $this->only_fields($data), ${where});`],
      CI3_STYLE,
    ),
    method(`public function delete(${parameters})`, [`return $this->db->delete($this->table, ${where});`], CI3_STYLE),
  ];
}

export function writeCi3(subject: Subject, context: ModelContext): ModelFile[] {
  const { table, key } = subject;
  const caveat = key.length > 0 ? undefined : `${keyLimit(subject)}, so its model has no find, update or delete.`;
  if (caveat) context.warn(caveat);
  const name = ci3ModelName(subject.one);
  const insert = '$this->db->insert($this->table, $this->only_fields($data))';
  const members = [
    [
      ...property('protected $table', subject.tableName, CI3_STYLE),
      ...property(
        'protected $fields',
        new PhpEntries(writableColumns(table).map(({ name }) => [undefined, name])),
        CI3_STYLE,
      ),
    ],
    method('public function __construct()', ['parent::__construct();', '$this->load->database();'], CI3_STYLE),
    method(
      'public function all(array $where = array(), $limit = NULL, $offset = NULL)',
      ['return $this->db->get_where($this->table, $where, $limit, $offset)->result();'],
      CI3_STYLE,
    ),
    method(
      'public function insert(array $data)',
      [`return ${insert}${soleKey(subject)?.autoIncrement ? ' ? $this->db->insert_id() : FALSE' : ''};`],
      CI3_STYLE,
    ),
    ...(key.length > 0 ? keyMethods(subject) : []),
    method(
      'protected function only_fields(array $data)',
      ['return array_intersect_key($data, array_flip($this->fields));'],
      CI3_STYLE,
    ),
  ];
  const definition = [...docBlock([table.options.comment, caveat]), ...phpClass(`${name} extends CI_Model`, members)];
  return [{ path: `${name}.php`, content: phpFile([[CI3_GUARD], definition]) }];
}
