declare module '*/mysql2/lib/constants/errors.js' {
  const errorNames: Record<number, string | undefined>;
  export default errorNames;
}
