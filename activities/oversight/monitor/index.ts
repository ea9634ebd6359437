import { defineSubject } from '../../platform/subject.js';
import { reviewWatches } from './monitor.js';

export const monitorSubject = defineSubject({
  activities: { reviewWatches },

  schedules: async () => [{ id: 'monitor', workflow: 'monitor', everySeconds: 60 }],
});
