#include <stdio.h>

int main(void) {
    long long n, count = 0, sum = 0;
    if (scanf("%lld", &n) != 1) return 1;
    do {
        if (++count == 7) {
            count = 0;
            sum += n;
        }
    } while (--n != 0);
    printf("%lld", sum);
}
