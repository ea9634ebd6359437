import { Button, type ButtonProps } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { useAction } from '../../shared/use-action.js';
import { Dialog, type DialogProps } from './dialog.js';
import { announce, Form, type FormProps, isRepeatClick } from './form.js';
import { notifyFailure } from './notify.js';
import { type Role, useMay } from './session.js';

interface Look {
  label: string;
  /** The one thing that a page is for. */
  primary?: boolean;
  danger?: boolean;
  disabled?: boolean;
  /** Below this role the button is not drawn. Left out, it is `operator`. */
  needs?: Role;
  button?: ButtonProps;
}

function KitButton(props: Look & { busy?: boolean; onPress(): void }) {
  if (!useMay(props.needs ?? 'operator')) return null;
  return (
    <Button
      size={props.primary ? 'sm' : 'xs'}
      variant={props.primary ? 'filled' : props.danger ? 'light' : 'default'}
      color={props.danger ? 'red' : undefined}
      disabled={props.disabled}
      loading={props.busy}
      onClick={(event) => isRepeatClick(event) || props.onPress()}
      {...props.button}
    >
      {props.label}
    </Button>
  );
}

type ActionButtonProps<Result> = Look &
  Pick<FormProps<unknown, Result>, 'doneMessage' | 'onDone'> & { act(): Promise<Result> };

/** Acts at once. Anything that moves money or cannot be undone takes a `FormButton` instead. */
export function ActionButton<Result>({ act, doneMessage, onDone, ...look }: ActionButtonProps<Result>) {
  const action = useAction(
    () =>
      act().catch((error) => {
        notifyFailure(error);
        throw error;
      }),
    (result) => {
      announce(doneMessage, result);
      onDone?.(result);
    },
  );
  return <KitButton {...look} busy={action.busy} onPress={action.run} />;
}

type DialogButtonProps = Look & { title?: string; size?: DialogProps['size'] };

/** Opens a dialog with anything in it. */
export function DialogButton(props: DialogButtonProps & { children(close: () => void): ReactNode }) {
  const [isOpen, setOpen] = useState(false);
  const close = () => setOpen(false);

  return (
    <>
      <KitButton {...props} onPress={() => setOpen(true)} />
      {isOpen && (
        <Dialog title={props.title ?? props.label} size={props.size} onClose={close}>
          {props.children(close)}
        </Dialog>
      )}
    </>
  );
}

/** Asks first, then acts once. With only an `explanation` it is a plain confirmation. */
export function FormButton<Values extends object, Result>(props: DialogButtonProps & FormProps<Values, Result>) {
  return (
    <DialogButton {...props}>
      {(close) => (
        <Form
          submitLabel={props.label}
          {...props}
          onCancel={close}
          onDone={(result) => {
            close();
            props.onDone?.(result);
          }}
        />
      )}
    </DialogButton>
  );
}

export function LinkButton({ to, primary, children }: { to: string; primary?: boolean; children: ReactNode }) {
  return (
    <Button component={Link} href={to} size={primary ? 'sm' : 'xs'} variant={primary ? 'filled' : 'default'}>
      {children}
    </Button>
  );
}
