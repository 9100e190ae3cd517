/* QEMU's mps2-an386. The sizes are generous; `firmware-sim measure` holds the image to its budgets. */
MEMORY
{
  FLASH : ORIGIN = 0x00000000, LENGTH = 256K
  RAM   : ORIGIN = 0x20000000, LENGTH = 64K
}
