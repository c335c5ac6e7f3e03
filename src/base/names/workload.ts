/** As rules and commands write a workload: `type:name`, or `type:id` without a name. */
export const workloadLabel = ({
  workload_type,
  workload_id,
  workload_name,
}: Readonly<Record<"workload_type" | "workload_id" | "workload_name", string | null>>): string =>
  `${workload_type}:${workload_name ?? workload_id ?? "(unknown)"}`;
