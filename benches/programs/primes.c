#include <stdio.h>

// PokePL has only doubles, so these are doubles too. A cast rounds down, since `floor` is slow at plain -O2.
int main(void) {
    double limit, count = 0;
    if (scanf("%lf", &limit) != 1) return 1;
    for (double n = 2; n < limit; n++) {
        double divisor = 2, prime = 1, square = 4;
        while (!(square > n)) {
            double product = (long long)(n / divisor) * divisor;
            divisor++;
            square = divisor * divisor;
            if (product == n) {
                prime = 0;
                square = n + 1;
            }
        }
        count += prime;
    }
    printf("%.0f\n", count);
}
