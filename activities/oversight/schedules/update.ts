import { type Client, ScheduleAlreadyRunning, ScheduleNotFoundError } from '@temporalio/client';
import type { Site } from '../../platform/site.js';
import type { Schedule, Subject } from '../../platform/subject.js';
import { labelWorkflow } from '../overview/workflow-labels.js';

/** Marks our schedules, so that others in the namespace are left alone. */
const PREFIX = 'waystation-';

const SWEEP: Schedule = { id: 'sweep', workflow: 'sweep', everySeconds: 300 };

export const SWEEP_SCHEDULE_ID = PREFIX + SWEEP.id;

/** Makes Temporal's schedules match what the subjects ask for. */
export async function updateSchedules(site: Site, temporal: Client, subjects: readonly Subject[]): Promise<void> {
  const asked = await Promise.all(subjects.map((subject) => subject.schedules?.(site) ?? []));

  // The sweep goes last: that it exists tells the worker that the others do.
  const wanted = [...asked.flat(), SWEEP];
  for (const schedule of wanted) await createOrUpdate(site, temporal, schedule);

  for await (const { scheduleId } of temporal.schedule.list()) {
    if (!scheduleId.startsWith(PREFIX) || wanted.some(({ id }) => PREFIX + id === scheduleId)) continue;
    await temporal.schedule
      .getHandle(scheduleId)
      .delete()
      .catch((error) => {
        if (!(error instanceof ScheduleNotFoundError)) throw error;
      });
  }
}

async function createOrUpdate(site: Site, temporal: Client, { id, workflow, key, everySeconds }: Schedule) {
  const scheduleId = PREFIX + id;
  const spec = { intervals: [{ every: everySeconds * 1000 }] };

  const action = {
    type: 'startWorkflow' as const,
    workflowType: workflow,
    workflowId: id,
    args: key === undefined ? [] : [key],
    taskQueue: site.config.temporal.taskQueue,
    ...(await labelWorkflow(site, workflow, key ?? '')),
  };

  try {
    await temporal.schedule.create({
      scheduleId,
      spec,
      // After an outage one run catches up on everything, so older ones are dropped.
      policies: { overlap: 'SKIP', catchupWindow: Math.max(everySeconds, 60) * 1000 },
      action,
    });
  } catch (error) {
    if (!(error instanceof ScheduleAlreadyRunning)) throw error;

    const handle = temporal.schedule.getHandle(scheduleId);
    const existing = await handle.describe();
    const isCurrent =
      existing.spec.intervals?.[0]?.every === everySeconds * 1000 &&
      existing.action.staticDetails === action.staticDetails;
    if (!isCurrent) await handle.update((old) => ({ ...old, spec, action }));
  }
}
