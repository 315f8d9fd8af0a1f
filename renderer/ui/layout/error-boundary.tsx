import { Component, type ReactNode } from 'react';
import { ErrorAlert } from './error-alert';

/** Keeps a fault in one view from blanking the window. Drafts are stored apart from views, so they outlive it. */
export class ErrorBoundary extends Component<{ children: ReactNode }, { error?: unknown }> {
  override state: { error?: unknown } = {};

  static getDerivedStateFromError(error: unknown): { error: unknown } {
    return { error };
  }

  override componentDidCatch(error: unknown): void {
    reportError(error);
  }

  override render(): ReactNode {
    if (!this.state.error) return this.props.children;
    return (
      <ErrorAlert
        m="md"
        title="This view failed"
        error={this.state.error}
        onRetry={() => this.setState({ error: undefined })}
      />
    );
  }
}
