package com.example.shop.tax;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.math.BigDecimal;
import org.junit.jupiter.api.Test;

class VatTest {
    @Test
    void roundsHalfACentUp() {
        assertEquals(new BigDecimal("0.61"), new Vat(21).gross(new BigDecimal("0.50")));
    }
}
