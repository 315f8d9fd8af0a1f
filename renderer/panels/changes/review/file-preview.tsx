import { NativeSelect, Text } from '@mantine/core';
import { CodeView } from '@renderer/ui/code';
import { FORMATS } from '@shared/codegen/migrations/formats/all';
import { MigrationFormat } from '@shared/codegen/migrations/settings';
import type { Migration } from '@shared/codegen/migrations/write';
import { type ReactNode, useState } from 'react';
import classes from '../changes.module.css';

export const FORMAT_CHOICES: { value: MigrationFormat; label: string }[] = MigrationFormat.options.map((value) => ({
  value,
  label: FORMATS[value].label,
}));

/** The text of one file, with a choice among them when there are several. */
export function FilePreview({ migrations }: { migrations: readonly Migration[] }): ReactNode {
  const [chosen, choose] = useState(0);
  const files = migrations.flatMap((migration) => migration.files);
  const at = Math.min(chosen, files.length - 1);
  const file = files[at];
  if (!file) return null;
  return (
    <>
      <div className={classes.fileBar}>
        {files.length === 1 ? (
          <Text inherit truncate title={file.fileName}>
            {file.fileName}
          </Text>
        ) : (
          <NativeSelect
            aria-label="File"
            variant="unstyled"
            flex={1}
            styles={{ input: { fontFamily: 'inherit' } }}
            value={String(at)}
            onChange={({ target }) => choose(Number(target.value))}
            data={files.map(({ fileName }, index) => ({
              value: String(index),
              label: `${fileName} (${index + 1} of ${files.length})`,
            }))}
          />
        )}
      </div>
      <CodeView
        code={file.text}
        language={file.fileName.endsWith('.php') ? 'php' : 'sql'}
        label="Migration file"
        fill
      />
    </>
  );
}
