import { type CSSVariablesResolver, createTheme } from "@mantine/core";

const small = { defaultProps: { size: "xs" } };

export const theme = createTheme({
  primaryShade: 8,
  defaultRadius: "sm",
  respectReducedMotion: true,
  fontFamily: 'Inter, system-ui, -apple-system, "Segoe UI", Roboto, sans-serif',
  fontFamilyMonospace:
    'ui-monospace, SFMono-Regular, Menlo, Consolas, "DejaVu Sans Mono", monospace',
  fontSizes: { xs: "0.75rem", sm: "0.8125rem", md: "0.875rem", lg: "1rem", xl: "1.125rem" },
  headings: {
    fontWeight: "600",
    sizes: {
      h1: { fontSize: "1.125rem" },
      h2: { fontSize: "0.9375rem" },
      h3: { fontSize: "0.8125rem" },
    },
  },
  components: {
    Button: small,
    Checkbox: small,
    NativeSelect: small,
    NumberInput: small,
    SegmentedControl: small,
    Select: small,
    MultiSelect: small,
    Switch: small,
    TextInput: small,
    Badge: { defaultProps: { variant: "light", radius: "sm", tt: "none", fw: 600 } },
    Paper: { defaultProps: { withBorder: true } },
    Table: { defaultProps: { verticalSpacing: 4, fz: "sm", tabularNums: true } },
    Tooltip: { defaultProps: { events: { hover: true, focus: true, touch: false }, fz: "xs" } },
  },
});

/** The library's dimmed text is too faint for small print. */
export const variables: CSSVariablesResolver = () => ({
  variables: {},
  light: { "--mantine-color-dimmed": "#5c636a" },
  dark: { "--mantine-color-dimmed": "#a6a7ab" },
});
