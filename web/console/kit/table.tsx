import { Paper, Table } from '@mantine/core';
import type { Key, ReactNode } from 'react';
import { Empty } from '../../shared/states.js';

export interface Column<Row> {
  /** Blank for the column of buttons. */
  title: string;
  cell: (row: Row) => ReactNode;
  /** Figures and buttons go on the right. */
  right?: boolean;
}

export interface RowsProps<Row> {
  columns: Column<NoInfer<Row>>[];
  /** Left out, it is the row's `id`. */
  keyOf?(row: Row): Key;
  empty?: string;
}

/** On a narrow screen each row becomes a card, headed by its first cell. */
export function DataTable<Row extends object>({ rows, columns, keyOf, empty }: RowsProps<Row> & { rows: Row[] }) {
  const keyFor = (row: Row, index: number) => keyOf?.(row) ?? ('id' in row ? String(row.id) : index);

  return (
    <Paper withBorder className="rows">
      {rows.length === 0 ? (
        <Empty title={empty} />
      ) : (
        <Table verticalSpacing="xs" horizontalSpacing="sm">
          <Table.Thead>
            <Table.Tr>
              {columns.map(({ title, right }) => (
                <Table.Th key={title} data-right={right || !title || undefined}>
                  {title}
                </Table.Th>
              ))}
            </Table.Tr>
          </Table.Thead>
          <Table.Tbody>
            {rows.map((row, index) => (
              <Table.Tr key={keyFor(row, index)}>
                {columns.map(({ title, right, cell }) => (
                  <Table.Td key={title} data-title={title} data-right={right || !title || undefined}>
                    <div>{cell(row)}</div>
                  </Table.Td>
                ))}
              </Table.Tr>
            ))}
          </Table.Tbody>
        </Table>
      )}
    </Paper>
  );
}
