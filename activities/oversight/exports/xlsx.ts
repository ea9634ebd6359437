import { Readable } from 'node:stream';
import { Zip, ZipDeflate } from 'fflate';

export const XLSX_CONTENT_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';

/** `amount` takes a decimal, and `time` what a clock showed: `2025-01-31T14:05:09`. */
export type CellKind = 'text' | 'count' | 'amount' | 'time';
export type Value = string | number | null;

export interface Sheet {
  name: string;
  columns: { heading: string; kind: CellKind; width: number }[];
  pages: AsyncIterable<Value[][]>;
}

/** Excel's limits, less the row of headings. */
const MAX_ROWS = 1_048_575;
const MAX_TEXT = 32_767;
const EXACT_DIGITS = 15;

const DAY_MS = 86_400_000;
const DAY_OF_1970 = 25_569;

const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';

/** Positions in `cellXfs` below. */
const STYLE = { count: 0, text: 1, amount: 2, time: 3, heading: 4 };

const STYLES = `<styleSheet ${MAIN}>
<numFmts count="2"><numFmt numFmtId="164" formatCode="0.00######"/><numFmt numFmtId="165" formatCode="yyyy\\-mm\\-dd\\ hh:mm:ss"/></numFmts>
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>
<cellXfs count="5"><xf/>${[49, 164, 165].map((id) => `<xf numFmtId="${id}" applyNumberFormat="1"/>`).join('')}<xf fontId="1" applyFont="1"/></cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>`;

/**
 * Streams a workbook, a page of rows at a time. Unlike CSV it states each cell's type, so a long number keeps its digits
 * and no text runs as a formula. Rows beyond a sheet's limit go on in another sheet.
 */
export function xlsxStream(sheet: Sheet, rowsPerSheet = MAX_ROWS): Readable {
  const packed: Uint8Array[] = [];
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    packed.push(bytes);
  });

  function open(path: string, start: string, isWhole = false) {
    const part = new ZipDeflate(path, { level: 3 });
    zip.add(part);
    part.push(Buffer.from(DECLARATION + start), isWhole);
    return part;
  }

  async function* bytes() {
    let [sheetCount, rowCount] = [1, 0];
    const openSheet = () => open(`xl/worksheets/sheet${sheetCount}.xml`, sheetStart(sheet));
    const closeSheet = () => part.push(Buffer.from('</sheetData></worksheet>'), true);
    let part = openSheet();

    for await (const page of sheet.pages) {
      while (page.length > 0) {
        if (rowCount === rowsPerSheet) {
          closeSheet();
          [sheetCount, rowCount] = [sheetCount + 1, 0];
          part = openSheet();
        }
        const rows = page.splice(0, rowsPerSheet - rowCount);
        part.push(Buffer.from(rows.map((values, index) => rowXml(sheet, values, rowCount + index + 2)).join('')));
        rowCount += rows.length;
      }
      yield Buffer.concat(packed.splice(0));
    }
    closeSheet();

    for (const [path, xml] of Object.entries(otherParts(sheet.name, sheetCount))) open(path, xml, true);
    zip.end();
    yield Buffer.concat(packed);
  }

  return Readable.from(bytes(), { objectMode: false });
}

function sheetStart({ columns }: Sheet): string {
  const widths = columns.map(
    ({ width }, at) => `<col min="${at + 1}" max="${at + 1}" width="${width}" customWidth="1"/>`,
  );
  const headings = columns.map(({ heading }, at) => textCell(`${letterOf(at)}1`, heading, STYLE.heading));
  const frozen = '<sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" state="frozen"/></sheetView>';

  return `<worksheet ${MAIN}><sheetViews>${frozen}</sheetViews><cols>${widths.join('')}</cols><sheetData><row r="1">${headings.join('')}</row>`;
}

const letterOf = (column: number): string =>
  (column >= 26 ? letterOf(Math.floor(column / 26) - 1) : '') + String.fromCharCode(65 + (column % 26));

function rowXml({ columns }: Sheet, values: Value[], row: number): string {
  const cells = columns.map(({ kind }, at) => cellXml(`${letterOf(at)}${row}`, kind, String(values[at] ?? '')));
  return `<row r="${row}">${cells.join('')}</row>`;
}

function cellXml(place: string, kind: CellKind, value: string): string {
  if (value === '') return '';
  if (kind === 'text' || (kind === 'amount' && digitsOf(value) > EXACT_DIGITS))
    return textCell(place, value, STYLE.text);

  const number = kind === 'time' ? Date.parse(`${value}Z`) / DAY_MS + DAY_OF_1970 : value;
  return `<c r="${place}" s="${STYLE[kind]}"><v>${number}</v></c>`;
}

const digitsOf = (decimal: string) => decimal.replace(/\D/g, '').replace(/^0+|0+$/g, '').length;

function textCell(place: string, text: string, style: number): string {
  return `<c r="${place}" s="${style}" t="inlineStr"><is><t xml:space="preserve">${escaped(text.slice(0, MAX_TEXT))}</t></is></c>`;
}

/** Characters that XML cannot carry are written as `_x0007_`, and so is the underscore of text that already looks so. */
function escaped(text: string): string {
  const hexOf = (character: string) => character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
  return text
    .replace(/_(?=x[\da-f]{4}_)|[^\P{Cc}\t\n]|[\uFFFE\uFFFF\p{Surrogate}]/giu, (character) => `_x${hexOf(character)}_`)
    .replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

function otherParts(name: string, sheetCount: number): Record<string, string> {
  const eachSheet = (xmlOf: (number: number) => string) =>
    Array.from({ length: sheetCount }, (_, index) => xmlOf(index + 1)).join('');
  const relation = (id: string, type: string, target: string) =>
    `<Relationship Id="${id}" Type="${RELATIONS}/${type}" Target="${target}"/>`;
  const relations = (list: string) =>
    `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${list}</Relationships>`;
  const typeOf = (part: string, type: string) =>
    `<Override PartName="/xl/${part}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;

  const sheets = eachSheet(
    (n) => `<sheet name="${escaped(n > 1 ? `${name} ${n}` : name)}" sheetId="${n}" r:id="s${n}"/>`,
  );
  return {
    'xl/styles.xml': STYLES,
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATIONS}"><bookViews><workbookView/></bookViews><sheets>${sheets}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relations(
      eachSheet((n) => relation(`s${n}`, 'worksheet', `worksheets/sheet${n}.xml`)) +
        relation('styles', 'styles', 'styles.xml'),
    ),
    '_rels/.rels': relations(relation('book', 'officeDocument', 'xl/workbook.xml')),
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
${typeOf('workbook', 'sheet.main')}${typeOf('styles', 'styles')}${eachSheet((n) => typeOf(`worksheets/sheet${n}`, 'worksheet'))}
</Types>`,
  };
}
