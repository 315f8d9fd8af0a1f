// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the editor's tab stops

/** Offered where a statement starts. `${1:text}` marks a place that Tab moves to. */
export const SNIPPETS: readonly { label: string; detail: string; body: string }[] = [
  { label: 'sel', detail: 'SELECT … FROM … LIMIT', body: 'SELECT ${2:*}\nFROM ${1:table_name}\nLIMIT ${3:100};' },
  {
    label: 'selcount',
    detail: 'Count rows by a column',
    body: 'SELECT ${2:column_name}, COUNT(*) AS total\nFROM ${1:table_name}\nGROUP BY ${2:column_name}\nORDER BY total DESC;',
  },
  {
    label: 'seldup',
    detail: 'Find duplicate values',
    body: 'SELECT ${2:column_name}, COUNT(*) AS copies\nFROM ${1:table_name}\nGROUP BY ${2:column_name}\nHAVING copies > 1;',
  },
  { label: 'ins', detail: 'INSERT … VALUES', body: 'INSERT INTO ${1:table_name} (${2:column_name})\nVALUES (${3});' },
  {
    label: 'upd',
    detail: 'UPDATE … WHERE',
    body: 'UPDATE ${1:table_name}\nSET ${2:column_name} = ${3}\nWHERE ${4:id} = ${5};',
  },
  { label: 'del', detail: 'DELETE … WHERE', body: 'DELETE FROM ${1:table_name}\nWHERE ${2:id} = ${3};' },
  { label: 'cte', detail: 'WITH … SELECT', body: 'WITH ${1:name} AS (\n\t${2:SELECT 1}\n)\nSELECT * FROM ${1:name};' },
  {
    label: 'idx',
    detail: 'CREATE INDEX',
    body: 'CREATE INDEX ${1:table_name}_${2:column_name}_index ON ${1:table_name} (${2:column_name});',
  },
  {
    label: 'proc',
    detail: 'CREATE PROCEDURE',
    body: 'DELIMITER //\nCREATE PROCEDURE ${1:name}(${2})\nBEGIN\n\t${0}\nEND//\nDELIMITER ;',
  },
];
