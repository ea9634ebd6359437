import { exportQuery, exportReport } from '../../activities/oversight/exports/export.js';
import { ledgerReport } from '../../activities/oversight/exports/ledger.js';
import { ordersReport } from '../../activities/oversight/exports/orders.js';
import { paymentsReport } from '../../activities/oversight/exports/payments.js';
import type { Report } from '../../activities/oversight/exports/report.js';
import { XLSX_CONTENT_TYPE } from '../../activities/oversight/exports/xlsx.js';
import { Download, download } from '../routing/route.js';
import { adminRoute } from './route.js';

function exportRoute<Name extends string, Row>(name: Name, report: Report<Row>, summary: string) {
  return adminRoute({
    method: 'GET',
    path: `/exports/${name}` as const,
    summary,
    access: 'operator',
    query: exportQuery,
    response: download,
    async handle({ site, query }) {
      const filename = [name, query.from?.slice(0, 10), query.to?.slice(0, 10)].filter(Boolean).join('_');
      return new Download(`${filename}.xlsx`, XLSX_CONTENT_TYPE, await exportReport(site, report, query));
    },
  });
}

export const exportRoutes = [
  exportRoute('orders', ordersReport, 'Download the orders placed in a period as XLSX, a row for each line'),
  exportRoute('payments', paymentsReport, 'Download the payments started in a period as XLSX'),
  exportRoute('ledger', ledgerReport, 'Download a period of the ledger as XLSX, a row for each transfer'),
];
