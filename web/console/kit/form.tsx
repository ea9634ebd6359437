import { Button, Group, Stack, Text } from '@mantine/core';
import { type UseFormReturnType, useForm } from '@mantine/form';
import { type FormEvent, type MouseEvent, type ReactNode, useState } from 'react';
import { t } from '../../shared/language.js';
import { randomKey } from '../../shared/request.js';
import { Failure } from '../../shared/states.js';
import { useAction } from '../../shared/use-action.js';
import { notifyDone } from './notify.js';
import { type Role, useMayIfSignedIn } from './session.js';

export type FormState<Values> = UseFormReturnType<Values>;

export interface FormProps<Values, Result> {
  initial?: Values;
  /** What is being acted on. */
  about?: ReactNode;
  /** Says what will happen, above the fields. */
  explanation?: ReactNode;
  fields?(form: FormState<Values>): ReactNode;
  /** `key` stays the same until the form succeeds: send it wherever a route takes an idempotency key. */
  act(values: Values, key: string): Promise<Result>;
  submitLabel?: string;
  /** For what moves money or cannot be undone. */
  danger?: boolean;
  /** The least role that may submit it. */
  needs?: Role;
  /** What to tell the operator afterwards, or false for nothing. */
  doneMessage?: string | false | ((result: Result) => string);
  onDone?(result: Result): void;
  onCancel?(): void;
}

export const isRepeatClick = (event: MouseEvent) => event.detail > 1;

export function announce<Result>(message: FormProps<unknown, Result>['doneMessage'], result: Result): void {
  if (message !== false) notifyDone(typeof message === 'function' ? message(result) : message);
}

export function Form<Values extends object, Result>(props: FormProps<Values, Result>) {
  const { initial, explanation, fields, act, submitLabel, danger, needs = 'operator', onCancel } = props;
  const allowed = useMayIfSignedIn(needs);
  const form = useForm({ initialValues: initial as Record<string, unknown> }) as unknown as FormState<Values>;
  const [key, setKey] = useState(randomKey);

  const action = useAction(
    (values: Values) => act(values, key),
    (result) => {
      setKey(randomKey());
      announce(props.doneMessage, result);
      props.onDone?.(result);
    },
  );

  function submit(event: FormEvent) {
    event.preventDefault();
    // React passes events up through portals, and a dialog's form may sit inside another.
    event.stopPropagation();
    action.run(form.getValues());
  }

  return (
    <form onSubmit={submit}>
      <Stack component="fieldset" className="plain-fieldset" {...{ disabled: !allowed }}>
        {props.about && (
          <Text size="sm" component="div" className="about">
            {props.about}
          </Text>
        )}
        {explanation && (
          <Text size="sm" component="div">
            {explanation}
          </Text>
        )}
        {fields?.(form)}
        <Failure error={action.error} />
        {allowed && (
          <Group justify="flex-end" gap="xs">
            {onCancel && (
              <Button variant="default" onClick={(event) => isRepeatClick(event) || onCancel()}>
                {t('Back', '返回')}
              </Button>
            )}
            <Button
              type="submit"
              color={danger ? 'red' : undefined}
              loading={action.busy}
              onClick={(event) => isRepeatClick(event) && event.preventDefault()}
            >
              {submitLabel ?? t('Save', '保存')}
            </Button>
          </Group>
        )}
      </Stack>
    </form>
  );
}
