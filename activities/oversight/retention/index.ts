import { defineSubject } from '../../platform/subject.js';
import { pruneBatch } from './prune.js';

export const retentionSubject = defineSubject({
  activities: { pruneBatch },
  schedules: async () => [{ id: 'retention', workflow: 'retention', everySeconds: 3600 }],
});
