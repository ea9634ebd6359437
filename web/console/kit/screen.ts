import type { ComponentType } from 'react';
import type { Phrase } from '../../shared/language.js';
import type { Role } from './session.js';

export const MENU_GROUPS = {
  top: ['', ''],
  selling: ['Selling', '销售'],
  trade: ['Trading with other sites', '站点对接'],
  money: ['Money', '资金'],
  site: ['Site', '系统'],
} satisfies Record<string, Phrase>;

export interface Screen {
  /** Under `/admin`, such as `/orders/:id`. The component reads the id with `useRouteId`. */
  path: string;
  component: ComponentType;
  /** Left out for a screen that is reached from another. */
  menu?: { group: keyof typeof MENU_GROUPS; label: Phrase; icon: ComponentType<{ size?: number; stroke?: number }> };
  needs?: Role;
}
