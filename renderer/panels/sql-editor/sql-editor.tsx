import { Loading } from '@renderer/ui/layout';
import { lazy, type ReactNode, Suspense } from 'react';
import type { SqlEditorProps } from './editor-types';
import classes from './sql-editor.module.css';

const MonacoView = lazy(() => import('./monaco-view'));

/** Edits SQL, with completion. It fills a flex column or a box of fixed height, and loads Monaco when first shown. */
export function SqlEditor(props: SqlEditorProps): ReactNode {
  return (
    <div className={classes.frame}>
      <Suspense fallback={<Loading />}>
        <MonacoView {...props} />
      </Suspense>
    </div>
  );
}
