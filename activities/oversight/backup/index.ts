import { withHeartbeat } from '../../platform/common/heartbeat.js';
import { readSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import { defineSubject } from '../../platform/subject.js';
import { backUp, backupSettings } from './scheduled.js';

export const backupSubject = defineSubject({
  activities: { backUp: (site: Site) => withHeartbeat((stop) => backUp(site, stop)) },

  async schedules(site) {
    const { interval_hours } = await readSettings(site, backupSettings);
    const isOn = site.config.backupFolder !== undefined && interval_hours > 0;
    return isOn ? [{ id: 'backup', workflow: 'backup', everySeconds: interval_hours * 3600 }] : [];
  },
});
