import { Loader } from '@mantine/core';
import { connectionColour } from '@renderer/workspace/databases';
import { DRAGGED_OBJECT, type ObjectKind } from '@renderer/workspace/tabs';
import { formatCount } from '@shared/base/format';
import { SYSTEM_DATABASES, type TablePart } from '@shared/contract/explorer';
import {
  IconBolt,
  IconChevronRight,
  IconClock,
  IconColumns3,
  IconDatabase,
  IconDots,
  IconEye,
  IconKey,
  IconLink,
  IconListTree,
  IconLock,
  IconMathFunction,
  IconScript,
  IconServer,
  IconTable,
  type TablerIcon,
} from '@tabler/icons-react';
import { memo, type ReactNode } from 'react';
import classes from './explorer.module.css';
import { isOpen, type Row } from './tree-rows';

export const ROW_HEIGHT = 24;

const ICONS: Record<ObjectKind, TablerIcon> = {
  connection: IconServer,
  database: IconDatabase,
  table: IconTable,
  view: IconEye,
  trigger: IconBolt,
  procedure: IconScript,
  function: IconMathFunction,
  event: IconClock,
};

const PART_ICONS: Record<TablePart['kind'], TablerIcon> = { column: IconColumns3, index: IconListTree, key: IconLink };

export const TreeRow = memo(function TreeRow({
  row,
  index,
  selected,
  atCursor,
}: {
  row: Row;
  index: number;
  selected: boolean;
  atCursor: boolean;
}): ReactNode {
  const { label, level, expanded, object, connection, count, note, part } = row;
  const Icon = part ? (part.primary ? IconKey : PART_ICONS[part.kind]) : object && ICONS[object.kind];
  const quiet = connection
    ? !isOpen(connection)
    : !(object || part) || (object?.kind === 'database' && SYSTEM_DATABASES.includes(label));
  const busy = connection?.state === 'connecting' || connection?.state === 'reconnecting';
  return (
    // biome-ignore lint/a11y/useFocusableInteractive: the tree keeps the focus and names its row with aria-activedescendant
    <div
      id={`explorer-row-${index}`}
      role="treeitem"
      aria-label={label}
      aria-level={level}
      aria-expanded={expanded}
      aria-selected={selected}
      aria-description={part?.detail}
      title={connection?.address ?? (part ? `${label} ${part.definition ?? part.detail}` : label)}
      className={classes.row}
      style={{ top: index * ROW_HEIGHT, height: ROW_HEIGHT, paddingLeft: level * 10 - 6 }}
      data-index={index}
      data-kind={object?.kind}
      data-cursor={atCursor || undefined}
      data-quiet={quiet || undefined}
      data-note={note}
      draggable={object?.kind === 'table' || object?.kind === 'view'}
      onDragStart={({ dataTransfer }) => dataTransfer.setData(DRAGGED_OBJECT, JSON.stringify(object))}
    >
      <span className={classes.chevron} data-chevron>
        {expanded !== undefined && <IconChevronRight size={13} />}
      </span>
      {busy ? (
        <Loader size={13} />
      ) : (
        Icon && (
          <Icon
            size={15}
            stroke={1.6}
            className={classes.icon}
            style={{ color: connection && connectionColour(connection) }}
          />
        )
      )}
      <span className={classes.label}>{label}</span>
      {part && <span className={classes.detail}>{part.detail}</span>}
      {count !== undefined && <span className={classes.count}>{formatCount(count)}</span>}
      {connection?.readOnly && <IconLock size={13} className={classes.icon} />}
      {connection?.production && <span className={classes.production}>prod</span>}
      {object && (
        <span className={classes.more} data-more title="Actions">
          <IconDots size={15} />
        </span>
      )}
    </div>
  );
});
