/* The garbage collector reserves one range for its heap, commits it in small steps, and then takes a page fault on each page as
   it clears it. In a virtual machine those faults are a third of a short run. The linker sends its calls here, where a step
   is widened to whole huge pages, each of which takes one fault in place of 512. */
#include <stddef.h>
#include <stdint.h>
#include <sys/mman.h>

/* Linux 5.14 has this advice. An older kernel refuses it, and pages then come one by one. */
#ifndef MADV_POPULATE_WRITE
#define MADV_POPULATE_WRITE 23
#endif

enum
{
    HUGE_PAGE = 2 << 20,

    /* The heap starts with the runtime's own few objects, which would not fill a huge page. */
    FIRST_PART = 8 << 20,

    /* The step by which small objects grow. A smaller one only opens a part of the heap, which may stay empty. */
    LEAST_STEP = 64 << 10,

    /* Where the kernel gives no huge pages, one call maps a whole step. A larger step than this may never be used in full. */
    LARGEST_STEP = 1 << 20,
};

/* The heap is the largest range that is reserved. The collector reserves it as the process starts. */
static uintptr_t heap_start;
static size_t heap_length;

void *__real_mmap64(void *start, size_t length, int access, int flags, int file, int64_t offset);
int __real_mprotect(void *start, size_t length, int access);

void *__wrap_mmap64(void *start, size_t length, int access, int flags, int file, int64_t offset)
{
    void *range = __real_mmap64(start, length, access, flags, file, offset);
    if (range != MAP_FAILED && start == NULL && access == PROT_NONE && length > heap_length)
    {
        heap_start = (uintptr_t)range;
        heap_length = length;
    }

    return range;
}

/* A huge page needs the same access and the same advice throughout. If any call here fails, pages stay small. */
static void widen(uintptr_t start, size_t length)
{
    uintptr_t first = start / HUGE_PAGE * HUGE_PAGE;
    uintptr_t end = (start + length + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    if (first >= heap_start + FIRST_PART && end <= heap_start + heap_length)
    {
        __real_mprotect((void *)first, end - first, PROT_READ | PROT_WRITE);
        madvise((void *)first, end - first, MADV_DODUMP);

        /* A first array of middling size, such as a table's bytes, is often the only one. */
        int is_lone_array = start - first < LEAST_STEP && length > LEAST_STEP && length <= LARGEST_STEP;
        madvise((void *)first, end - first, is_lone_array ? MADV_NOHUGEPAGE : MADV_HUGEPAGE);
    }
}

int __wrap_mprotect(void *start, size_t length, int access)
{
    int status = __real_mprotect(start, length, access);
    if (status == 0 && access == (PROT_READ | PROT_WRITE))
    {
        widen((uintptr_t)start, length);
        if (length >= LEAST_STEP && length <= LARGEST_STEP)
        {
            madvise(start, length, MADV_POPULATE_WRITE);
        }
    }

    return status;
}
