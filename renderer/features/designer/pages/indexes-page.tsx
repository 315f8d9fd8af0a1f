import { Checkbox } from '@mantine/core';
import { Choice, TextField } from '@renderer/ui/fields';
import { EmptyState } from '@renderer/ui/layout';
import type { Index } from '@shared/schema/model';
import { withTable } from '@shared/schema-edit/draft';
import { partsText, readParts, suggestParts } from '@shared/schema-edit/index-text';
import { editIndex } from '@shared/schema-edit/keys';
import { errorIn } from '@shared/schema-edit/problem';
import { IconChevronDown, IconChevronRight, IconKey } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { CommitBox, CommitSelect } from '../commit-box';
import { Findings, type PageProps } from '../fields';
import classes from '../rows.module.css';
import { RemoveButton, RowList, stateOf, TextCell, widthFor } from './row-list';

const KINDS = { primary: 'Primary key', unique: 'Unique', plain: 'Index', fulltext: 'FULLTEXT', spatial: 'SPATIAL' };

type SetIndex = (patch: Partial<Index>, field?: string) => void;

function IndexDetails({ index, set }: { index: Index; set: SetIndex }): ReactNode {
  return (
    <div className={classes.details}>
      {index.kind === 'fulltext' ? (
        <TextField
          label="Parser"
          value={index.parser}
          onChange={(parser) => set({ parser: parser || undefined }, 'parser')}
        />
      ) : (
        <Choice
          label="Using"
          none="Default"
          options={['BTREE', 'HASH']}
          value={index.using}
          onChange={(using) => set({ using: using || undefined })}
        />
      )}
      {index.kind !== 'primary' && (
        <Checkbox
          mt={27}
          label="Invisible"
          checked={index.invisible ?? false}
          onChange={({ target }) => set({ invisible: target.checked || undefined })}
        />
      )}
    </div>
  );
}

function IndexRow({
  entry: { table, original },
  problems,
  edit,
  index,
  at,
}: PageProps & { index: Index; at: number }): ReactNode {
  const [open, setOpen] = useState(false);
  const findings = problems.filter((problem) => problem.at === at);
  const invalid = (field: string): boolean => errorIn(findings, field) !== undefined;
  const set: SetIndex = (patch, field) => edit((each) => editIndex(each, at, patch), field && `index${at}.${field}`);
  const flags = [index.invisible && 'invisible', index.using, index.parser].flatMap((flag) => flag || []);
  const Chevron = open ? IconChevronDown : IconChevronRight;
  return (
    <fieldset className={classes.row} aria-label={`index ${index.name}`} data-state={stateOf(index, original?.indexes)}>
      <div className={classes.cells} data-cells>
        <TextCell
          label="Name"
          disabled={index.kind === 'primary'}
          value={index.name}
          invalid={invalid('name')}
          onChange={(name) => set({ name }, 'name')}
        />
        <CommitSelect
          label="Kind"
          options={index.kind === 'vector' ? { ...KINDS, vector: 'VECTOR' } : KINDS}
          value={index.kind}
          invalid={invalid('kind')}
          onCommit={(kind) => set({ kind: kind as Index['kind'] })}
        />
        <CommitBox
          first
          label="Columns"
          placeholder="For example: name(10), created_at DESC"
          value={partsText(index.parts)}
          invalid={invalid('parts')}
          suggest={(text) => suggestParts(table, text)}
          onCommit={(text) => set({ parts: readParts(table, text) })}
        />
        <button
          type="button"
          className={`${classes.tool} ${classes.more}`}
          aria-label={['More', ...flags].join(', ')}
          aria-expanded={open}
          onClick={() => setOpen(!open)}
        >
          <Chevron size={14} />
          {flags.map((flag) => (
            <span key={flag} className={classes.flag}>
              {flag}
            </span>
          ))}
        </button>
        <TextCell
          label="Comment"
          value={index.comment}
          invalid={invalid('comment')}
          onChange={(comment) => set({ comment: comment || undefined }, 'comment')}
        />
        <RemoveButton
          label={`Remove index ${index.name}`}
          onClick={() => edit((each) => withTable(each, { indexes: each.table.indexes.toSpliced(at, 1) }))}
        />
      </div>
      <Findings findings={findings} />
      {open && <IndexDetails index={index} set={set} />}
    </fieldset>
  );
}

export function IndexesPage(props: PageProps): ReactNode {
  const { indexes } = props.entry.table;
  if (indexes.length === 0) {
    return (
      <EmptyState icon={IconKey} title="No indexes">
        Start with a primary key, then index the columns that queries filter or sort by.
      </EmptyState>
    );
  }
  const names = indexes.map(({ name }) => name);
  return (
    <RowList
      cells={[
        ['Name', `${widthFor(names, 200)}px`],
        ['Kind', '100px'],
        ['Columns', 'minmax(240px, 3fr)'],
        ['More', '90px'],
        ['Comment', 'minmax(90px, 1fr)'],
        ['', '20px'],
      ]}
    >
      {indexes.map((index, at) => (
        <IndexRow key={at} {...props} index={index} at={at} />
      ))}
    </RowList>
  );
}
