import { Component, type ReactNode } from 'react';
import { Failure } from '../../shared/states.js';

/** Keeps the menu working when one screen fails to draw. */
export class CrashGuard extends Component<{ children: ReactNode }, { error?: unknown }> {
  override state: { error?: unknown } = {};

  static getDerivedStateFromError(error: unknown) {
    return { error };
  }

  override componentDidCatch(error: unknown) {
    reportError(error);
  }

  override render() {
    const { error } = this.state;
    return error ? <Failure error={error} onRetry={() => window.location.reload()} /> : this.props.children;
  }
}
