import { Alert, Button, NativeSelect, Text } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { call, usePreference } from '@renderer/host';
import { ProjectLinkMenu, reloadLinks, useProjectLink } from '@renderer/panels/changes';
import { CodeView } from '@renderer/ui/code';
import { Choice, TableChecklist, TextField } from '@renderer/ui/fields';
import { EmptyState, ErrorAlert, Split, Toolbar, ToolbarField } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import { NoTables, type TabSchema, targetOf, useRelationships, WithTabSchema } from '@renderer/workspace/databases';
import { type Tab, type TabProps, useTabState } from '@renderer/workspace/tabs';
import { countOf } from '@shared/base/format';
import { MODEL_STYLES, type ModelStyle, type WrittenModels, writeModels } from '@shared/codegen/models/write';
import { rememberModelsFolder } from '@shared/contract/project-links';
import { describeProject } from '@shared/contract/projects';
import { withoutHistory } from '@shared/schema/model';
import { IconBrandPhp } from '@tabler/icons-react';
import { type ReactNode, useMemo, useState } from 'react';
import { z } from 'zod';
import { openSaveModelsDialog } from './save-dialog';

const STYLES: Record<ModelStyle, { label: string; folder: string; hint?: string }> = {
  ci4: { label: 'CodeIgniter 4', folder: 'app', hint: 'The folder that holds Models and Entities, usually app.' },
  ci3: { label: 'CodeIgniter 3', folder: 'application/models' },
  eloquent: { label: 'Eloquent', folder: 'app/Models' },
  elegant: { label: 'Elegant', folder: 'application/models' },
  fuel: { label: 'FUEL CMS', folder: 'fuel/application/models' },
};
const Style = z.enum(MODEL_STYLES);
const Settings = z.object({ namespace: z.string(), prefix: z.string(), tables: z.array(z.string()).optional() });

export default function ModelsTab({ tab }: TabProps): ReactNode {
  return <WithTabSchema tab={tab}>{(loaded) => <Models tab={tab} loaded={loaded} />}</WithTabSchema>;
}

function Models({ tab, loaded }: { tab: Tab; loaded: TabSchema }): ReactNode {
  const { schema } = loaded;
  const target = targetOf(loaded.source);
  const link = useProjectLink(target);
  const { relationships } = useRelationships(loaded);
  const [style, setStyle] = usePreference('models.style', Style, 'ci4');
  const only = typeof tab.params.table === 'string' ? [tab.params.table] : undefined;
  const [settings, setSettings] = useTabState(tab, 'settings', Settings, {
    namespace: 'App',
    prefix: '',
    tables: only,
  });
  const [path, setPath] = useState<string>();
  const names = useMemo(() => schema.tables.map(({ name }) => name), [schema]);
  const ticked = useMemo(
    () =>
      settings.tables?.filter((name) => names.includes(name)) ?? withoutHistory(schema).tables.map(({ name }) => name),
    [settings.tables, names, schema],
  );
  const namespaced = style === 'ci4' || style === 'eloquent';
  const { files, warnings, error } = useMemo((): WrittenModels & { error?: unknown } => {
    try {
      return writeModels(schema, relationships, {
        style,
        tables: ticked,
        prefix: settings.prefix,
        namespace: namespaced ? settings.namespace : undefined,
      });
    } catch (failure) {
      return { files: [], warnings: [], error: failure };
    }
  }, [schema, relationships, ticked, style, settings, namespaced]);
  const file = files.find((each) => each.path === path) ?? files[0];

  async function save(): Promise<void> {
    const { folder, hint = `Usually ${folder}.` } = STYLES[style];
    const project = link && (await call(describeProject, { dir: link.dir }).catch(() => undefined));
    // A folder of migrations on its own has no place for models.
    const usual = project?.sets.every(({ dir }) => dir !== project.dir) ? `${project.dir}/${folder}` : '';
    const own = target && {
      dir: link?.models?.[style] ?? usual,
      remember: (dir: string) => call(rememberModelsFolder, { target, style, dir }).then(reloadLinks),
    };
    await openSaveModelsDialog({ files, folderHint: hint, own });
  }
  useTabCommands(tab, [
    { id: 'models.save', title: 'Save the models…', shortcut: 'mod+S', disabled: !file, run: save },
  ]);

  if (names.length === 0) return <NoTables source={loaded.source} icon={IconBrandPhp} />;
  const preview = file ? (
    <>
      <Toolbar>
        <Choice
          w={280}
          aria-label="File"
          options={files.map((each) => each.path)}
          value={file.path}
          onChange={setPath}
        />
        <Text size="xs" c="dimmed">
          {countOf(files.length, 'file')}
        </Text>
      </Toolbar>
      <CodeView fill language="php" code={file.content} label={file.path} />
    </>
  ) : (
    <EmptyState icon={IconBrandPhp} title="No models to write">
      Tick the tables that should have one. Eloquent and Elegant need none for a table that only links two others.
    </EmptyState>
  );
  return (
    <>
      <Toolbar
        end={
          <>
            {target && <ProjectLinkMenu target={target} link={link} />}
            <Button disabled={!file} onClick={() => attempt(save)}>
              Save…
            </Button>
          </>
        }
      >
        <NativeSelect
          aria-label="Framework"
          mr="xs"
          data={MODEL_STYLES.map((value) => ({ value, label: STYLES[value].label }))}
          value={style}
          onChange={({ target }) => setStyle(Style.parse(target.value))}
        />
        {namespaced && (
          <ToolbarField label="Root namespace">
            <TextField
              w={160}
              value={settings.namespace}
              onChange={(namespace) => setSettings({ ...settings, namespace })}
            />
          </ToolbarField>
        )}
        <ToolbarField label="Table prefix">
          <TextField
            w={120}
            placeholder="none"
            value={settings.prefix}
            onChange={(prefix) => setSettings({ ...settings, prefix })}
          />
        </ToolbarField>
      </Toolbar>
      <Split
        name="models"
        firstSize={240}
        first={
          <TableChecklist tables={names} ticked={ticked} onChange={(tables) => setSettings({ ...settings, tables })} />
        }
        second={
          <>
            {error ? <ErrorAlert error={error} m="sm" /> : preview}
            {warnings.length > 0 && (
              <Alert color="yellow" radius={0} flex="none" role="status">
                {warnings.slice(0, 4).map((warning) => (
                  <div key={warning}>{warning}</div>
                ))}
                {warnings.length > 4 && `And ${warnings.length - 4} more. Tick fewer tables to see them.`}
              </Alert>
            )}
          </>
        }
      />
    </>
  );
}
