package com.example.shop.catalog;

import java.math.BigDecimal;

public final class Product {
    private final String sku;
    private final String name;
    private final BigDecimal netPrice;

    public Product(String sku, String name, BigDecimal netPrice) {
        this.sku = sku;
        this.name = name;
        this.netPrice = netPrice;
    }

    public String sku() {
        return sku;
    }

    public String name() {
        return name;
    }

    public BigDecimal netPrice() {
        return netPrice;
    }
}
