package com.example.shop.tax;

import java.math.BigDecimal;
import java.math.RoundingMode;

/** Value-added tax at one rate. */
public final class Vat {
    private final BigDecimal factor;

    public Vat(int percent) {
        factor = BigDecimal.valueOf(100L + percent, 2);
    }

    public BigDecimal gross(BigDecimal net) {
        return net.multiply(factor).setScale(2, RoundingMode.HALF_UP);
    }
}
