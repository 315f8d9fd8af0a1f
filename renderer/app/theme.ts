import { type CSSVariablesResolver, createTheme, type MantineThemeOverride } from '@mantine/core';

const SMALL = { defaultProps: { size: 'xs' } };
const FIELDS = [
  'Input',
  'InputWrapper',
  'TextInput',
  'PasswordInput',
  'NumberInput',
  'Textarea',
  'NativeSelect',
  'Autocomplete',
  'MultiSelect',
  'TagsInput',
];
const TOGGLES = ['Checkbox', 'Radio', 'Switch', 'Chip', 'SegmentedControl', 'Button', 'Pagination'];

export const theme: MantineThemeOverride = createTheme({
  fontFamily: "'Inter Variable', system-ui, sans-serif",
  fontFamilyMonospace: "'JetBrains Mono Variable', ui-monospace, monospace",
  fontSizes: { xs: '12px', sm: '13px', md: '13px', lg: '15px', xl: '18px' },
  spacing: { xs: '6px', sm: '10px', md: '14px', lg: '20px', xl: '28px' },
  headings: {
    fontWeight: '600',
    sizes: { h1: { fontSize: '24px' }, h2: { fontSize: '17px' }, h3: { fontSize: '14px' }, h4: { fontSize: '13px' } },
  },
  primaryColor: 'indigo',
  primaryShade: 8,
  defaultRadius: 5,
  cursorType: 'pointer',
  respectReducedMotion: true,
  black: '#1c2028',
  colors: {
    dark: [
      '#dde1e8',
      '#bcc2ce',
      '#9ea6b5',
      '#737c8d',
      '#383e4a',
      '#2c313b',
      '#232730',
      '#181b21',
      '#131519',
      '#0d0f12',
    ],
  },
  components: {
    ...Object.fromEntries([...FIELDS, ...TOGGLES].map((name) => [name, SMALL])),
    Select: { defaultProps: { size: 'xs', allowDeselect: false, checkIconPosition: 'right' } },
    ActionIcon: { defaultProps: { variant: 'subtle', color: 'gray' } },
    Badge: { defaultProps: { variant: 'light', size: 'sm', radius: 'sm', tt: 'none', fw: 600 } },
    Loader: { defaultProps: { size: 'sm' } },
    Tooltip: { defaultProps: { openDelay: 400, fz: 'xs', px: 8, py: 3 } },
    Menu: { defaultProps: { shadow: 'md', withInitialFocusPlaceholder: false } },
    Modal: { defaultProps: { transitionProps: { duration: 0 }, closeButtonProps: { 'aria-label': 'Close' } } },
    Alert: { defaultProps: { p: 'sm' } },
  },
});

/** Mantine's own shades of these are too pale to read on white, or to carry white text. */
const READABLE: Record<string, string> = {
  gray: '#525a67',
  red: '#c22626',
  green: '#1f7233',
  teal: '#076f50',
  cyan: '#0b6b7c',
  blue: '#1864ab',
  lime: '#47720a',
  yellow: '#8a5700',
  orange: '#ad3d08',
};

/** Mantine's dark tints are nearly as strong as its filled colours. */
function quietTints(): Record<string, string> {
  const tint = (name: string, share: number): string =>
    `color-mix(in srgb, var(--mantine-color-${name}-6) ${share}%, var(--mantine-color-body))`;
  return Object.fromEntries(
    [...Object.keys(READABLE), 'indigo', 'violet', 'grape', 'pink'].flatMap((name) => [
      [`--mantine-color-${name}-light`, tint(name, 18)],
      [`--mantine-color-${name}-light-hover`, tint(name, 26)],
      [`--mantine-color-${name}-light-color`, `var(--mantine-color-${name}-2)`],
    ]),
  );
}

export const cssVariables: CSSVariablesResolver = () => {
  const forEachColour = (roles: string[]): Record<string, string> =>
    Object.fromEntries(
      Object.entries(READABLE).flatMap(([name, colour]) =>
        roles.map((role) => [`--mantine-color-${name}-${role}`, colour]),
      ),
    );
  return {
    variables: {},
    light: {
      ...forEachColour(['text', 'light-color', 'outline', 'filled']),
      '--mantine-color-dimmed': '#5c6472',
      '--mantine-color-placeholder': '#6f7785',
      '--mantine-color-error': '#c22626',
    },
    dark: {
      ...forEachColour(['filled']),
      ...quietTints(),
      '--mantine-color-placeholder': '#8d95a4',
      '--mantine-color-error': '#ff8787',
    },
  };
};
