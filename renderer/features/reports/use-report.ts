import { notify } from '@renderer/base/notify';
import { call, invalidate } from '@renderer/host';
import { type Tab, updateTab, useTabDirty, useTabState } from '@renderer/workspace/tabs';
import { isDeepEqual } from '@shared/base/deep-equal';
import { listReports, saveReport } from '@shared/contract/reports';
import { parametersOf, Report } from '@shared/reports/report';
import { type Dispatch, type SetStateAction, useEffect, useEffectEvent, useMemo, useRef } from 'react';
import { z } from 'zod';

/** `saved` is the stored version, `report` one from a file, and `added` holds sections that another tab hands over. */
const Params = z.object({ saved: Report.optional(), report: Report.optional(), added: Report.optional() });
type Params = z.infer<typeof Params>;
const BLANK = Report.parse({ title: 'New report', sections: [{}] });

export interface ReportDraft {
  report: Report;
  setReport: Dispatch<SetStateAction<Report>>;
  unsaved: boolean;
  save(): Promise<void>;
}

/** As it is stored: without the parameters that no query names any longer. */
export function tidied(report: Report): Report {
  return JSON.parse(JSON.stringify({ ...report, title: report.title.trim(), parameters: parametersOf(report) }));
}

export function useReport(tab: Tab, onAdded: (report: Report) => void): ReportDraft {
  const params = useMemo(() => Params.safeParse(tab.params).data ?? {}, [tab.params]);
  const first = params.saved ?? params.report ?? (params.added ? { ...params.added, sections: [] } : BLANK);
  const [report, setReport] = useTabState(tab, 'report', Report, first);
  const [base, setBase] = useTabState(tab, 'base', Report.nullable(), params.saved ?? null);
  const unsaved = !isDeepEqual(tidied(report), tidied(base ?? BLANK));
  // Trying other values is using a report, not changing it.
  const withoutValues = (each: Report): Report => ({ ...tidied(each), parameters: [] });
  useTabDirty(tab, !isDeepEqual(withoutValues(report), withoutValues(base ?? params.report ?? BLANK)));

  const title = report.title.trim() || 'Report';
  useEffect(() => void (title !== tab.title && updateTab(tab.id, { title })), [tab.id, tab.title, title]);

  const taken = useRef<Params>(undefined);
  const take = useEffectEvent(({ saved, added }: Params) => {
    if (added) {
      const sections = [...report.sections.filter((each) => !isDeepEqual(each, BLANK.sections[0])), ...added.sections];
      const next = { ...report, sections, parameters: [...report.parameters, ...added.parameters] };
      setReport(next);
      updateTab(tab.id, { params: { ...tab.params, added: undefined } });
      onAdded(next);
    } else if (saved && !tab.dirty && !isDeepEqual(saved, base)) {
      // It was opened again after being saved from elsewhere.
      setReport(saved);
      setBase(saved);
    }
  });
  useEffect(() => {
    if (taken.current !== params) take(params);
    taken.current = params;
  }, [params]);

  async function save(): Promise<void> {
    const saved = tidied(report);
    await call(saveReport, { report: saved, base: base ?? undefined });
    setBase(saved);
    updateTab(tab.id, { key: saved.title, params: { saved } });
    void invalidate(listReports);
    notify(`Saved ${saved.title}.`);
  }
  return { report, setReport, unsaved, save };
}
