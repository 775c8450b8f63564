/* The extension: it checks a kernel's arguments, and calls its machine code without the lock.
 * `extension.py` writes the tables in kernels.h, and `lowering.py` says how words are passed. */

#define Py_LIMITED_API 0x030B0000
#define NPY_NO_DEPRECATED_API NPY_2_0_API_VERSION
#include <Python.h>
#include <cpuid.h>
#include <math.h>
#include <numpy/arrayobject.h>
#include <stdbool.h>
#include <string.h>

typedef enum { FLOAT64, INT64, BOOL } Item;
typedef union { int64_t whole; double real; void *address; } Word;
typedef int32_t Entry(Word *words);
typedef struct { const char *name; Item item; int rank; const char *wanted; } Argument;
typedef struct {
    PyMethodDef method;
    const char *full_name;
    int argument_count;
    const Argument *arguments;
    int result_count;
    const Item *results;
    Entry *const *entries; /* One for each instruction set. */
} Kernel;

static PyObject *call(PyObject *, PyObject *const *, Py_ssize_t, PyObject *);
#define METHOD(name) {name, (PyCFunction)(void (*)(void))call, METH_FASTCALL | METH_KEYWORDS, NULL}
#define COUNT(array) (long)(sizeof(array) / sizeof(*(array)))
#include "kernels.h"

/* What Numba's code for math.frexp, math.ldexp and reshape calls. It reshapes only whole blocks. */

double numba_frexp(double x, int *exponent) { return frexp(x, exponent); }
double numba_ldexp(double x, int exponent) { return ldexp(x, exponent); }

int numba_attempt_nocopy_reshape(npy_intp old_rank, const npy_intp *old_shape,
                                 const npy_intp *old_strides, npy_intp rank, const npy_intp *shape,
                                 npy_intp *strides, npy_intp stride, int fortran_order) {
    for (npy_intp i = 0; i < rank; i++) {
        npy_intp axis = fortran_order ? i : rank - 1 - i;
        strides[axis] = stride;
        stride *= shape[axis];
    }
    return 1;
}

/* Calling a kernel. */

static bool admits(const Argument *argument, PyObject *value) {
    if (argument->rank) {
        PyArrayObject *array = (PyArrayObject *)value;
        if (!PyArray_Check(value)) return false;
        int type = PyArray_TYPE(array) == NPY_LONGLONG ? NPY_INT64 : PyArray_TYPE(array);
        return type == (int[]){NPY_FLOAT64, NPY_INT64, NPY_BOOL}[argument->item]
            && PyArray_NDIM(array) == argument->rank && PyArray_ISNOTSWAPPED(array)
            && PyArray_CHKFLAGS(array, NPY_ARRAY_C_CONTIGUOUS | NPY_ARRAY_WRITEABLE);
    }
    if (argument->item == BOOL) return PyBool_Check(value) || PyArray_IsScalar(value, Bool);
    if (argument->item == FLOAT64 && (PyFloat_Check(value) || PyArray_IsScalar(value, Floating)))
        return true;
    return PyLong_Check(value) || PyArray_IsScalar(value, Integer);
}

/* Returns the word after those that it has filled, or NULL with an exception set. */
static Word *pack(const Argument *argument, PyObject *value, Word *word) {
    if (argument->rank) {
        (word++)->address = PyArray_DATA((PyArrayObject *)value);
        for (int axis = 0; axis < argument->rank; axis++)
            (word++)->whole = PyArray_DIM((PyArrayObject *)value, axis);
        return word;
    }
    if (argument->item == FLOAT64) word->real = PyFloat_AsDouble(value);
    else word->whole = argument->item == BOOL ? PyObject_IsTrue(value) : PyLong_AsLongLong(value);
    return PyErr_Occurred() ? NULL : word + 1;
}

static PyObject *unpack(Item item, Word word) {
    if (item == FLOAT64) return PyFloat_FromDouble(word.real);
    return item == BOOL ? PyBool_FromLong(word.whole) : PyLong_FromLongLong(word.whole);
}

static PyObject *results_of(const Kernel *kernel, const Word *words) {
    if (kernel->result_count == 0) Py_RETURN_NONE;
    if (kernel->result_count == 1) return unpack(kernel->results[0], words[0]);
    PyObject *results = PyTuple_New(kernel->result_count);
    for (int i = 0; results && i < kernel->result_count; i++) {
        PyObject *result = unpack(kernel->results[i], words[i]);
        if (!result || PyTuple_SetItem(results, i, result)) Py_CLEAR(results);
    }
    return results;
}

static PyObject *by_keyword(const char *name, PyObject *const *values, PyObject *keywords) {
    for (Py_ssize_t i = 0; i < PyTuple_Size(keywords); i++)
        if (!PyUnicode_CompareWithASCIIString(PyTuple_GetItem(keywords, i), name)) return values[i];
    return NULL;
}

/* `which` numbers the kernel and its instruction set together. */
static PyObject *call(PyObject *which, PyObject *const *values, Py_ssize_t count, PyObject *keywords) {
    long number = PyLong_AsLong(which);
    const Kernel *kernel = &KERNELS[number / COUNT(INSTRUCTION_SETS)];
    const char *name = kernel->method.ml_name;
    if (count + (keywords ? PyTuple_Size(keywords) : 0) != kernel->argument_count)
        return PyErr_Format(PyExc_TypeError, "%s takes %d arguments", name, kernel->argument_count);

    Word words[MOST_WORDS], *next = words;
    for (int i = 0; i < kernel->argument_count; i++) {
        const Argument *each = &kernel->arguments[i];
        PyObject *value = i < count ? values[i] : by_keyword(each->name, values + count, keywords);
        if (!value || !admits(each, value))
            return PyErr_Format(PyExc_TypeError, "%s: %s must be %s", name, each->name, each->wanted);
        if (!(next = pack(each, value, next))) return NULL;
    }
    int32_t raised;
    Py_BEGIN_ALLOW_THREADS
    raised = kernel->entries[number % COUNT(INSTRUCTION_SETS)](words);
    Py_END_ALLOW_THREADS
    if (raised)
        return PyErr_Format(PyExc_RuntimeError, "%s failed; BATTEN_KERNELS=numba shows why", name);
    return results_of(kernel, words);
}

/* Choosing an instruction set. */

static bool has(unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; }

/* How many of them can run: the levels of the x86-64 psABI, with the system's support for their
 * registers. The compiler's own test for a level needs GCC 12. */
static long usable_count(void) {
    unsigned basic = 0, structured = 0, extended = 0, saved, other;
    __get_cpuid(1, &other, &other, &basic, &other);
    __get_cpuid_count(7, 0, &other, &structured, &other, &other);
    __get_cpuid(0x80000001, &other, &other, &extended, &other);
    if (!has(basic, bit_SSE3 | bit_SSSE3 | bit_SSE4_1 | bit_SSE4_2 | bit_POPCNT | bit_CMPXCHG16B)
        || !has(basic, bit_OSXSAVE | bit_AVX | bit_FMA | bit_F16C | bit_MOVBE)
        || !has(structured, bit_AVX2 | bit_BMI | bit_BMI2)
        || !has(extended, bit_LAHF_LM | bit_LZCNT))
        return 1;
    __asm__ volatile("xgetbv" : "=a"(saved), "=d"(other) : "c"(0));
    if (!has(saved, 0x06)) return 1;
    unsigned avx512 = bit_AVX512F | bit_AVX512BW | bit_AVX512CD | bit_AVX512DQ | bit_AVX512VL;
    return has(structured, avx512) && has(saved, 0xe0) ? 3 : 2;
}

static PyObject *instruction_sets(PyObject *module, PyObject *unused) {
    long count = usable_count();
    PyObject *names = PyList_New(count);
    for (long i = 0; names && i < count; i++) {
        PyObject *name = PyUnicode_FromString(INSTRUCTION_SETS[count - 1 - i]);
        if (!name || PyList_SetItem(names, i, name)) Py_CLEAR(names);
    }
    return names;
}

static PyObject *kernels(PyObject *module, PyObject *arguments) {
    const char *name;
    if (!PyArg_ParseTuple(arguments, "s", &name)) return NULL;
    long set = usable_count() - 1;
    while (set >= 0 && strcmp(name, INSTRUCTION_SETS[set])) set--;
    if (set < 0) return PyErr_Format(PyExc_ValueError, "this processor cannot run %s", name);
    PyObject *table = PyDict_New();
    for (long i = 0; table && i < COUNT(KERNELS); i++) {
        PyObject *which = PyLong_FromLong(i * COUNT(INSTRUCTION_SETS) + set);
        PyObject *function = which ? PyCFunction_New(&KERNELS[i].method, which) : NULL;
        if (!function || PyDict_SetItemString(table, KERNELS[i].full_name, function)) Py_CLEAR(table);
        Py_XDECREF(which);
        Py_XDECREF(function);
    }
    return table;
}

static PyMethodDef METHODS[] = {
    {"instruction_sets", instruction_sets, METH_NOARGS, "Those that can run here, fastest first."},
    {"kernels", kernels, METH_VARARGS, "Every kernel by its full name, for an instruction set."},
    {NULL},
};
static PyModuleDef MODULE = {PyModuleDef_HEAD_INIT, "_native", NULL, -1, METHODS};

PyMODINIT_FUNC PyInit__native(void) {
    import_array();
    PyObject *module = PyModule_Create(&MODULE);
    if (module && PyModule_AddStringConstant(module, "CHECKSUM", SOURCE_CHECKSUM)) Py_CLEAR(module);
    return module;
}
