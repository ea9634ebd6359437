import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { jsonSchemaOf } from '../../api/routing/openapi.js';
import { addDays, startOfDay } from '../../web/console/kit/days.js';
import { initialValues, submittedValues } from '../../web/console/kit/json-schema.js';

describe("the days of the console's filters", () => {
  it.each([
    ['2025-03-01', 'Asia/Shanghai', '2025-02-28T16:00:00.000Z'],
    ['2025-03-09', 'America/New_York', '2025-03-09T05:00:00.000Z'],
    ['2025-03-10', 'America/New_York', '2025-03-10T04:00:00.000Z'],
    // Midnight is skipped on the first of these days, and comes twice on the second.
    ['2024-03-10', 'America/Havana', '2024-03-10T05:00:00.000Z'],
    ['2024-11-03', 'America/Havana', '2024-11-03T04:00:00.000Z'],
  ])('%s in %s begins at %s', (day, timeZone, instant) => {
    expect(startOfDay(day, timeZone)).toBe(instant);
  });

  it('counts across the end of a month', () => {
    expect([addDays('2024-02-29', 1), addDays('2024-03-01', -1)]).toEqual(['2024-03-01', '2024-02-29']);
  });
});

describe('a form made from a schema', () => {
  const settings = z.object({
    key: z.string().meta({ secret: true }),
    node: z.string().default(''),
    note: z.string().optional(),
    blocks: z.int().default(15),
    statuses: z.array(z.int()).default([1, 2]),
    is_test: z.boolean().default(false),
  });
  const schema = jsonSchemaOf(settings, 'input');

  it('sends each value in its own type, and no blank secret', () => {
    const values = initialValues(schema, { key: '********', blocks: 3 });
    expect(submittedValues(schema, values)).toEqual({ node: '', blocks: 3, statuses: [1, 2], is_test: false });
  });

  it('sends a secret that was typed', () => {
    expect(submittedValues(schema, { ...initialValues(schema), key: 'new' }).key).toBe('new');
  });
});
