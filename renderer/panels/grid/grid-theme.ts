import { type Theme, themeQuartz } from 'ag-grid-community';

const THEME = themeQuartz.withParams({
  accentColor: 'var(--accent)',
  backgroundColor: 'var(--mantine-color-body)',
  foregroundColor: 'var(--mantine-color-text)',
  borderColor: 'var(--border)',
  browserColorScheme: 'inherit',
  headerBackgroundColor: 'var(--panel)',
  fontFamily: 'var(--mantine-font-family-monospace)',
  headerFontFamily: 'var(--mantine-font-family)',
  fontSize: 'var(--grid-font-size)',
  dataFontSize: 'var(--grid-font-size)',
  headerFontSize: 'var(--grid-font-size)',
  headerFontWeight: 600,
  iconSize: 14,
  spacing: 4,
  cellHorizontalPadding: 8,
  columnBorder: true,
  headerColumnBorder: true,
  headerColumnResizeHandleColor: 'transparent',
  wrapperBorder: false,
  wrapperBorderRadius: 0,
  borderRadius: 2,
});

export function gridLook(fontSize: number): { theme: Theme; rowHeight: number; headerHeight: number } {
  return { theme: THEME, rowHeight: fontSize * 2, headerHeight: fontSize * 2 + 4 };
}
