import type { DatabaseRef } from '@shared/contract/catalog';
import { type Conversion, checkedEncoding, latin1Columns, type Utf8Finding, utf8SurveySql } from '@shared/refactor';
import { type Encoding, effectiveEncoding, type Table } from '@shared/schema/model';
import { readCollations } from '../catalog/collations';
import type { App } from '../connections/app';

export async function encodingOnServer(
  app: App,
  connectionId: string,
  given: Encoding,
  signal?: AbortSignal,
): Promise<Conversion> {
  return (await app.connections.link(connectionId)).withSession({ signal }, async (session) => {
    const conversion = checkedEncoding(given, await readCollations(session));
    if (conversion.collation) return conversion;
    const [[usual] = []] = await session.rows(`SELECT COLLATION(CONVERT('' USING ${conversion.charset}))`);
    return { ...conversion, collation: effectiveEncoding({ collation: usual ?? undefined }).collation };
  });
}

/** The latin1 columns of these tables that hold UTF-8. */
export async function surveyUtf8Bytes(
  app: App,
  { connectionId, database }: DatabaseRef,
  tables: readonly Table[],
  signal?: AbortSignal,
): Promise<Utf8Finding[]> {
  return (await app.connections.link(connectionId)).withSession({ database, signal }, async (session) => {
    const findings: Utf8Finding[] = [];
    for (const table of tables.filter((each) => latin1Columns(each).length > 0)) {
      const [row = []] = await session.rows(utf8SurveySql(table));
      for (const [at, { name }] of latin1Columns(table).entries()) {
        const [utf8, other, stored, hex] = row.slice(at * 4);
        if (Number(utf8) === 0) continue;
        // The example was cut after so many bytes, perhaps within a character.
        const meant = new TextDecoder().decode(Buffer.from(hex ?? '', 'hex'), { stream: true });
        const example = [stored ?? '', meant] as const;
        findings.push({ table: table.name, column: name, utf8: Number(utf8), other: Number(other), example });
      }
    }
    return findings;
  });
}
