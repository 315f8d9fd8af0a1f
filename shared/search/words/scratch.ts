/**
 * Room for one number a row, lent again and again. Fresh memory costs more than the sums that fill it, and
 * each search scores every row. What is lent is good until the next call, and holds `value` throughout.
 */
export function scratch(): (length: number, value?: number) => Float64Array {
  let room = new Float64Array();
  return (length, value = 0) => {
    if (room.length < length) room = new Float64Array(length);
    return room.subarray(0, length).fill(value);
  };
}
