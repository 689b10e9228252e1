// Tells TypeScript what esbuild makes of the imports that are not code.
declare module "*.css";
declare module "*.oat" {
  const text: string;
  export default text;
}
declare module "*.ll" {
  const text: string;
  export default text;
}
declare module "*.lam" {
  const text: string;
  export default text;
}
declare module "*.lc" {
  const text: string;
  export default text;
}
