import { crc32, deflateRawSync } from 'node:zlib';

/** Little-endian fields, each given as its width in bytes and its value. */
function pack(...fields) {
  return Buffer.concat(
    fields.map(([width, value]) => {
      const field = Buffer.alloc(width);
      field.writeUIntLE(value, 0, width);
      return field;
    }),
  );
}

export function zipOf(parts, { declaredSize } = {}) {
  const bodies = [];
  const directory = [];
  let offset = 0;

  for (const [path, text] of Object.entries(parts)) {
    const [name, data] = [Buffer.from(path), Buffer.from(text)];
    const packed = deflateRawSync(data, { level: 1 });
    const sizes = pack([4, crc32(data)], [4, packed.length], [4, declaredSize ?? data.length], [4, name.length]);
    const shared = Buffer.concat([pack([4, 20], [2, 8], [4, 0]), sizes]);
    const body = Buffer.concat([pack([4, 0x04034b50]), shared, name, packed]);

    directory.push(pack([4, 0x02014b50], [2, 20]), shared, Buffer.alloc(10), pack([4, offset]), name);
    bodies.push(body);
    offset += body.length;
  }

  const [index, count] = [Buffer.concat(directory), bodies.length];
  const end = pack([4, 0x06054b50], [4, 0], [2, count], [2, count], [4, index.length], [4, offset], [2, 0]);
  return Buffer.concat([...bodies, index, end]);
}

const escapeXml = (text) =>
  text.replace(/_(?=x[\da-f]{4}_)/gi, '_x005F_').replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** Style numbers for `{ xml }` cells. */
export const STYLE = { padded: 1, date: 2, grouped: 3 };

const STYLES = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="000000"/>
  <numFmt numFmtId="165" formatCode="0000\\-0000"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
  <cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="14"/><xf numFmtId="165"/></cellXfs></styleSheet>`;

/** A workbook as Excel lays it out, with text in the shared table. */
export function workbookParts(sheets) {
  const strings = [];
  const cellXml = (cell, reference) => {
    if (typeof cell === 'object') return cell.xml;
    if (typeof cell === 'number') return `<c r="${reference}"><v>${cell}</v></c>`;
    if (cell === '') return '';
    return `<c r="${reference}" t="s"><v>${strings.push(`<si><t>${escapeXml(cell)}</t></si>`) - 1}</v></c>`;
  };
  const rowXml = (cells, row) =>
    `<row r="${row + 1}">${cells.map((cell, column) => cellXml(cell, `${'ABCDEF'[column]}${row + 1}`)).join('')}</row>`;
  const relation = (id, type, target) =>
    `<Relationship Id="${id}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/${type}" Target="${target}"/>`;

  const names = Object.keys(sheets);
  const main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
  const relations = 'xmlns="http://schemas.openxmlformats.org/package/2006/relationships"';
  const parts = {
    '_rels/.rels': `<Relationships ${relations}>${relation('w', 'officeDocument', 'xl/workbook.xml')}</Relationships>`,
    'xl/workbook.xml': `<workbook ${main} xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships">
      <sheets>${names.map((name, n) => `<sheet name="${name}" r:id="s${n}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships ${relations}>
      ${names.map((_name, n) => relation(`s${n}`, 'worksheet', `worksheets/sheet${n}.xml`)).join('')}
      ${relation('t', 'sharedStrings', 'sharedStrings.xml')}${relation('u', 'styles', '/xl/styles.xml')}</Relationships>`,
    'xl/styles.xml': STYLES,
  };
  for (const [n, rows] of Object.values(sheets).entries()) {
    parts[`xl/worksheets/sheet${n}.xml`] =
      `<worksheet ${main}><sheetData>${rows.map(rowXml).join('')}</sheetData></worksheet>`;
  }
  parts['xl/sharedStrings.xml'] = `<sst ${main}>${strings.join('')}</sst>`;
  return parts;
}

export const workbookOf = (sheets) => zipOf(workbookParts(sheets));
