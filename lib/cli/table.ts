import stringWidth from 'string-width';
import { dim, plain, type Text } from './terminal.js';

type Row = readonly Text[];

const GAP = 2;
/** A longer cell pushes only its own row out of line. */
const MAX_COLUMN_WIDTH = 60;

/** Rows in aligned columns. A column that is empty in every row is left out, with its heading. */
export function table(
  rows: readonly Row[],
  { headings, indent = '' }: { readonly headings?: readonly string[]; readonly indent?: string } = {},
): Text[] {
  if (rows.length === 0) return [];
  const count = rows.reduce((most, row) => Math.max(most, row.length), 0);
  const columns = [...Array(count).keys()].filter((column) => rows.some((row) => plain(row[column]) !== ''));
  const all = headings ? [headings.map(dim), ...rows] : rows;
  const cells = all.map((row) =>
    columns.map((column) => ({ text: row[column], width: stringWidth(plain(row[column])) })),
  );
  const widths = columns.map((_, place) =>
    cells.reduce((most, row) => Math.max(most, Math.min(row[place]?.width ?? 0, MAX_COLUMN_WIDTH)), 0),
  );
  return cells.map((row) => [
    indent,
    ...row.map(({ text, width }, place) => [text, ' '.repeat(Math.max(0, (widths[place] ?? 0) - width) + GAP)]),
  ]);
}
