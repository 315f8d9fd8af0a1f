export const errorNames: Record<number, string | undefined>;
