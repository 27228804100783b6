/* Decides whether a machine is worth switching on, at three prices:
 *
 *     minimise 5 on - price x + x^2   with   x <= 10 on,   0 <= x <= 10,   on binary.
 *
 * cc solve.c $(pkg-config --cflags --libs miqp) && ./a.out
 */
#include <miqp.h>
#include <stdio.h>
#include <stdlib.h>

static void check(int code) {
    if (code != MIQP_OK) {
        fprintf(stderr, "miqp: %s\n", miqp_error());
        exit(EXIT_FAILURE);
    }
}

int main(void) {
    const double H[] = {0, 0,
                        0, 2};
    const double A[] = {-10, 1}, row_upper[] = {0};
    const double lower[] = {0, 0}, upper[] = {1, 10}, is_integer[] = {1, 0};

    miqp_handle *problem;
    check(miqp_new(2, 1, &problem));
    check(miqp_set(problem, "H", H, 4));
    check(miqp_set(problem, "A", A, 2));
    check(miqp_set(problem, "row_upper", row_upper, 1));
    check(miqp_set(problem, "lower", lower, 2));
    check(miqp_set(problem, "upper", upper, 2));
    check(miqp_set(problem, "is_integer", is_integer, 2));
    check(miqp_set_number(problem, "time_limit", 10));
    check(miqp_prepare(problem));

    for (int price = 4; price <= 8; price += 2) {
        const double f[] = {5, -price};
        double objective, x[2];
        int status;
        check(miqp_set(problem, "f", f, 2));
        check(miqp_solve(problem, &status));
        check(miqp_get(problem, "objective", &objective, 1));
        check(miqp_get(problem, "x", x, 2));
        printf("price %d: %s, objective %.4f, on %.0f, x %.4f\n", price, miqp_status_name(status), objective, x[0], x[1]);
    }
    check(miqp_free(problem));
    return EXIT_SUCCESS;
}
