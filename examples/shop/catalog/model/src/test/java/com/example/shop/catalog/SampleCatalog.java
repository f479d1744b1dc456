package com.example.shop.catalog;

import java.math.BigDecimal;
import java.util.List;

/** Test data, shared through this module's test-jar. */
public final class SampleCatalog implements Catalog {
    @Override
    public List<Product> products() {
        return List.of(
                new Product("TEA-1", "Green tea", new BigDecimal("4.50")),
                new Product("MUG-2", "Mug, large", new BigDecimal("10.00")));
    }
}
