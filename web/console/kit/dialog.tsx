import { Modal, type ModalProps } from '@mantine/core';
import { type ReactNode, useEffect, useState } from 'react';
import { t } from '../../shared/language.js';

export interface DialogProps {
  title: string;
  size?: ModalProps['size'];
  onClose(): void;
  children: ReactNode;
}

/** Open for as long as it is rendered, so what it holds starts afresh each time. */
export function Dialog({ title, size, onClose, children }: DialogProps) {
  const [opener] = useState(() => document.activeElement);
  useEffect(() => () => (opener instanceof HTMLElement ? opener.focus() : undefined), [opener]);

  return (
    <Modal
      opened
      title={title}
      size={size}
      onClose={onClose}
      // The second half of a double click on the opening button would land outside.
      closeOnClickOutside={false}
      returnFocus={false}
      closeButtonProps={{ 'aria-label': t('Close', '关闭') }}
      styles={{ title: { fontWeight: 600 } }}
    >
      {children}
    </Modal>
  );
}
