import { useIsUploading } from '../kit/uploads.js';
import './editing.css';
import { Button, Group, Paper, Stack, Text } from '@mantine/core';
import { useForm } from '@mantine/form';
import { type FormEvent, type ReactNode, useState } from 'react';
import { t } from '../../shared/language.js';
import { Failure } from '../../shared/states.js';
import { useAction } from '../../shared/use-action.js';
import type { FormState } from '../kit/form.js';
import { notifyDone } from '../kit/notify.js';
import { type Role, useMay } from '../kit/session.js';
import { useLeaveGuard } from './leave-guard.js';

interface Props<Stored, Values> {
  /** Undefined for something new. While nothing is edited, the form follows it. */
  stored: Stored | undefined;
  valuesOf(stored: Stored | undefined): Values;
  /** `opened` is what the form held before the edits. */
  save(values: Values, opened: Values): Promise<Stored>;
  onSaved?(stored: Stored): void;
  needs?: Role;
  children(form: FormState<Values>): ReactNode;
}

const isSame = (one: unknown, other: unknown) => JSON.stringify(one) === JSON.stringify(other);

/** The fields that differ. Sending only those cannot put back what changed meanwhile, such as stock that was sold. */
export function changesBetween<Body extends object>(before: Body, after: Body): Partial<Body> {
  const changes = Object.entries(after).filter(([name, value]) => !isSame(value, before[name as keyof Body]));
  return Object.fromEntries(changes) as Partial<Body>;
}

/** A form that fills a page, with its Save button always in sight. */
export function PageForm<Stored, Values extends object>(props: Props<Stored, Values>) {
  const { stored, valuesOf, needs = 'operator' } = props;
  const allowed = useMay(needs);
  const [opened, setOpened] = useState(() => ({ stored, values: valuesOf(stored) }));
  const form = useForm({ initialValues: opened.values as Record<string, unknown> }) as unknown as FormState<Values>;
  const hasEdits = !isSame(form.values, opened.values);
  const isUploading = useIsUploading();
  useLeaveGuard(hasEdits || isUploading);

  function open(latest: Stored | undefined) {
    const values = valuesOf(latest);
    setOpened({ stored, values });
    form.setValues(values);
  }
  if (stored !== opened.stored && !hasEdits) open(stored);

  const action = useAction(
    () => props.save(form.getValues(), opened.values),
    (saved) => {
      open(saved);
      // A message would cover the bar, so it is only for something new, whose page is about to be replaced.
      if (!stored) notifyDone(t('Saved', '已保存'));
      props.onSaved?.(saved);
    },
  );

  function submit(event: FormEvent) {
    // React passes up the events of a dialog's form too.
    if (event.target !== event.currentTarget) return;
    event.preventDefault();
    action.run();
  }

  return (
    <form onSubmit={submit}>
      <Stack component="fieldset" className="plain-fieldset" {...{ disabled: !allowed }}>
        {props.children(form)}
        {allowed && (
          <Paper className="save-bar" withBorder shadow="md" p="xs">
            <Stack gap="xs">
              <Failure error={action.error} />
              <Group gap="sm">
                <Button type="submit" loading={action.busy || isUploading} miw={96}>
                  {t('Save', '保存')}
                </Button>
                <Text size="sm" c="dimmed" role="status">
                  {hasEdits ? t('Not saved yet', '有未保存的修改') : Boolean(action.result) && t('Saved', '已保存')}
                </Text>
              </Group>
            </Stack>
          </Paper>
        )}
      </Stack>
    </form>
  );
}
