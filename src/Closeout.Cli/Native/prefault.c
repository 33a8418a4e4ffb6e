/* The garbage collector commits memory in small steps, and then takes a page fault on each page as it clears it. In a virtual
   machine those faults are a quarter of a short run. The linker sends its calls here, where one call maps a whole step. */
#include <stddef.h>
#include <sys/mman.h>

/* Linux 5.14 has this advice. An older kernel refuses it, and pages then come one by one. */
#ifndef MADV_POPULATE_WRITE
#define MADV_POPULATE_WRITE 23
#endif

/* A larger step may never be used in full. */
enum { LARGEST_STEP = 1 << 20 };

int __real_mprotect(void *start, size_t length, int access);

int __wrap_mprotect(void *start, size_t length, int access)
{
    int status = __real_mprotect(start, length, access);
    if (status == 0 && access == (PROT_READ | PROT_WRITE) && length <= LARGEST_STEP)
    {
        madvise(start, length, MADV_POPULATE_WRITE);
    }

    return status;
}
