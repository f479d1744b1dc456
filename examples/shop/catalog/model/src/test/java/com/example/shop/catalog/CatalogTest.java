package com.example.shop.catalog;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;

class CatalogTest {
    private final Catalog catalog = new SampleCatalog();

    @Test
    void findsASkuInAnyCase() {
        assertEquals("Green tea", catalog.find("tea-1").orElseThrow().name());
    }

    @Test
    void findsNothingForAnUnknownSku() {
        assertTrue(catalog.find("POT-3").isEmpty());
    }
}
